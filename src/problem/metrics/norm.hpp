#pragma once

#include "problem/scaled_problem.hpp"

namespace cleave {

/// The columns inside a range, or those outside it.
struct ColumnChoice {
  Range range;
  bool inside = false;

  void zero_the_others(Span values) const {
    for (Index j = 0; j < std::ssize(values); ++j)
      values[j] = range.contains(j) == inside ? values[j] : 0;
  }
};

/// Collective. |S^1/2 B P^1/2| on some columns, by Lanczos: from below, to about this accuracy.
[[nodiscard]] double estimate_norm(const ScaledProblem& scaled, ColumnChoice columns,
                                   double accuracy);

/// Collective. |S^1/2 B (y - from)| / |y - from| outside the leading block. No valid norm is less.
[[nodiscard]] double stretch(const ScaledProblem& scaled, ConstSpan y, ConstSpan from);

}  // namespace cleave
