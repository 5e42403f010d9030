#pragma once

#include <memory>

#include "problem/scaled_problem.hpp"
#include "solver/judge.hpp"

namespace cleave {

/// A judge for any problem. It calls a point optimal when its relative primal residual, dual
/// residual and gap are all within the tolerance, and it looks for proof that there is no solution.
[[nodiscard]] std::unique_ptr<Judge> make_residual_judge(const ScaledProblem& scaled,
                                                         JudgeSettings settings);

}  // namespace cleave
