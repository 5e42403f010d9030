#pragma once

#include <memory>

#include "engine/convergence_check.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// A check for any problem. It calls a point optimal when its relative primal residual, dual
/// residual and gap are all within the tolerance, and it looks for proof that there is no solution.
[[nodiscard]] std::unique_ptr<ConvergenceCheck> make_residual_check(const ScaledProblem& scaled,
                                                                    CheckSettings settings);

}  // namespace cleave
