#pragma once

#include <functional>

#include "cleave/array.hpp"
#include "cleave/types.hpp"
#include "parallel/communicator.hpp"

namespace cleave::linalg {

/// The largest eigenvalue of P H, for positive semidefinite P and H, by Lanczos's method.
struct Lanczos {
  /// image = H p. Returns p' H p, summed over the ranks.
  std::function<double(ConstSpan p, Span image)> multiply;
  /// p = P q, after zeroing any entries of q that are not to count. Returns q.p over the ranks.
  std::function<double(Span q, Span p)> precondition;

  /// Collective. From below, to about this relative accuracy. `start` should follow no pattern.
  [[nodiscard]] double largest_eigenvalue(const Communicator& communicator, Array<double> start,
                                          double accuracy) const;
};

}  // namespace cleave::linalg
