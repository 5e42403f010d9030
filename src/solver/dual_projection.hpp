#pragma once

#include "problem/scaled_problem.hpp"

namespace cleave {

/// Makes a multiplier feasible for the dual: lambda in the domain of h*, and s = B' lambda in that
/// of g*. Both domains must be boxes that hold 0. Every call is collective.
class DualProjection {
 public:
  struct Outcome {
    bool feasible = false;
    double distance = 0;  ///< From s = 0 on the free columns at first, relative to lambda.
    double leftover = 0;  ///< The same at the end.
    double shrinkage = 1;
  };

  explicit DualProjection(const ScaledProblem& scaled);

  /// Projects lambda until s = 0 on the free columns, by conjugate gradients, and then shrinks both
  /// into their boxes. Long projections are tried only as often as `iterations` pays for.
  Outcome make_feasible(Span lambda, Span s, Index iterations);

 private:
  Outcome project(Span lambda, Span s, Index step_limit, Index& steps);
  /// z = P s on the free columns, and 0 on the others. Returns s.z.
  double precondition(ConstSpan s, Span z) const;

  const ScaledProblem& scaled_;
  std::vector<bool> is_free_;
  Array<double> row_direction_;
  Index steps_spent_ = 0;
  Index steps_needed_ = 0;
};

}  // namespace cleave
