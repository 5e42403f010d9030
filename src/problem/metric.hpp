#pragma once

#include <optional>

#include "kernels/cholesky.hpp"
#include "parallel/space.hpp"

namespace cleave {

/// The geometry of the steps in one space: a matrix P that turns a gradient into a move, and the
/// norm |x|^2 = x' P^-1 x. P is diagonal, or the inverse of a factorised matrix.
///
/// With a factor, calls are collective and take all of this rank's entries. Without, they are not,
/// and take the entries from `first` on.
class Metric {
 public:
  Metric(const Space& space, Array<double> steps) : space_(&space), steps_(std::move(steps)) {}
  void set_factor(kernels::Cholesky factor) { factor_ = std::move(factor); }

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] bool is_diagonal() const { return !factor_.has_value(); }
  [[nodiscard]] const std::optional<kernels::Cholesky>& factor() const { return factor_; }
  /// The diagonal P, which a factor replaces in the calls below.
  [[nodiscard]] ConstSpan steps() const { return steps_; }

  /// x <- P x. Returns this rank's share of x' P x, for x as it was.
  double precondition(Index first, Span x) const;
  /// This rank's share of |x - from|^2.
  [[nodiscard]] double squared_distance(Index first, ConstSpan x, ConstSpan from) const;

  /// Collective, with or without a factor. |x|^2
  [[nodiscard]] double squared_norm(ConstSpan x) const;

 private:
  /// The positions in `x` of the entries that this rank counts.
  [[nodiscard]] Range counted(Index first, ConstSpan x) const;

  const Space* space_;
  Array<double> steps_;
  std::optional<kernels::Cholesky> factor_;
};

}  // namespace cleave
