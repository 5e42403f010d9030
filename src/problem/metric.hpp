#pragma once

#include <functional>
#include <optional>

#include "kernels/cholesky.hpp"
#include "parallel/space.hpp"

namespace cleave {

/// The geometry of the steps in one space: a matrix P that turns a gradient into a move, and the
/// norm |x|^2 = x' P^-1 x. P is diagonal, or the inverse of a matrix: a dense one with its factor,
/// or an implicit one.
///
/// With a matrix, calls are collective and take all of this rank's entries. Without, they are not,
/// and take the entries from `first` on.
class Metric {
 public:
  Metric(const Space& space, Array<double> steps) : space_(&space), steps_(std::move(steps)) {}
  void set_factor(kernels::Cholesky factor) { factor_ = std::move(factor); }

  /// A matrix G = P^-1 that no rank holds. Both calls are collective.
  struct Implicit {
    std::function<void(Span x)> solve;                ///< x <- G^-1 x
    std::function<double(ConstSpan x)> squared_norm;  ///< This rank's share of x' G x.
  };
  void set_implicit(Implicit matrix) { implicit_ = std::move(matrix); }

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] bool is_diagonal() const { return !factor_ && !implicit_; }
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
  std::optional<Implicit> implicit_;
};

}  // namespace cleave
