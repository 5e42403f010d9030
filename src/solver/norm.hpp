#pragma once

#include "problem/scaled_problem.hpp"

namespace cleave {

/// Collective. |S^1/2 B P^1/2| by Lanczos, from below, to about this relative accuracy.
[[nodiscard]] double estimate_norm(const ScaledProblem& scaled, double accuracy);

/// Collective. |S^1/2 B (y - from)| / |y - from|, which no valid norm is below.
[[nodiscard]] double stretch(const ScaledProblem& scaled, ConstSpan y, ConstSpan from);

}  // namespace cleave
