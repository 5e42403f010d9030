#pragma once

#include "problem/scaled_problem.hpp"

namespace cleave {

/// Lengths in the diagonal metrics, in which every column of B has unit length whatever its units.
/// Each call is collective.
class DiagonalNorms {
 public:
  explicit DiagonalNorms(const ScaledProblem& scaled) : scaled_(scaled) {}

  /// Of a point y, or of a multiplier on the rows.
  [[nodiscard]] double of_variable(Side side, ConstSpan x) const {
    return length(side,
                  [x, steps = metric(side).steps()](Index i) { return square(x[i]) / steps[i]; });
  }
  /// Of a subgradient of g, or of a residual or slack on the rows.
  [[nodiscard]] double of_gradient(Side side, ConstSpan x) const {
    return length(side,
                  [x, steps = metric(side).steps()](Index i) { return square(x[i]) * steps[i]; });
  }
  /// In the user's own units.
  [[nodiscard]] double plain(Side side, ConstSpan x) const {
    return length(side, [x](Index i) { return square(x[i]); });
  }

 private:
  [[nodiscard]] const Metric& metric(Side side) const {
    return side == Side::rows ? scaled_.rows : scaled_.columns;
  }
  template <class Term>
  [[nodiscard]] double length(Side side, const Term& term) const {
    const Space& space = metric(side).space();
    return std::sqrt(space.communicator().sum(sum_over(space.counted(), term)));
  }

  const ScaledProblem& scaled_;
};

}  // namespace cleave
