#pragma once

#include "models/regression/regression_form.hpp"
#include "problem/scaled_problem.hpp"
#include "state/archive.hpp"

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
    double largest_leftover = 0;  ///< See `clear_leftover`.
  };

  /// `scales` has a length for each column, and must outlive this.
  DualProjection(const ScaledProblem& scaled, const std::optional<PenaltyCopy>& copy,
                 ConstSpan scales);

  /// Projects lambda until s = 0 on the free columns, by conjugate gradients, and then shrinks both
  /// into their boxes. Projections of more than `free_steps` are tried only as often as
  /// `iterations` pays for.
  Outcome make_feasible(Span lambda, Span s, Index iterations, Index free_steps);

  /// Moves s into the domain of g*, and returns the largest move in units of its column's length.
  double clear_leftover(Span s) const;

  void archive(Archive& archive) { archive.scalars("projection", steps_spent_, steps_needed_); }

 private:
  Outcome project(Span lambda, Span s, Index step_limit, Index& steps);
  /// z = P s on the free columns, and 0 on the others. Returns s.z.
  double precondition(ConstSpan s, Span z) const;

  /// Moves s on the copied columns into the multipliers of the copy's rows.
  void absorb_in_copy(Span lambda, Span s) const;

  const ScaledProblem& scaled_;
  ConstSpan scales_;
  /// Whether 0 is at an end of the multipliers' boxes, as under a classifier's loss. Shrinking
  /// cannot bring back one that has crossed it, so each is then moved in proportion to its size.
  bool is_one_sided_ = false;
  Range copy_rows_;  ///< Set only if one-sided.
  Range copied_columns_;
  std::vector<bool> is_free_;
  Array<double> row_direction_;
  Index steps_spent_ = 0;
  Index steps_needed_ = 0;
};

}  // namespace cleave
