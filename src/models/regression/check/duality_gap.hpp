#pragma once

#include <memory>

#include "engine/convergence_check.hpp"
#include "engine/hints.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// A judge for min g(y) + h(c - B y), where every y is feasible. It calls a point optimal only when
/// a feasible multiplier bounds the optimum from below to within the tolerance.
[[nodiscard]] std::unique_ptr<ConvergenceCheck> make_duality_gap_check(const ScaledProblem& scaled,
                                                                       const Hints& hints,
                                                                       CheckSettings settings);

}  // namespace cleave
