#pragma once

#include <memory>

#include "problem/scaled_problem.hpp"
#include "solver/hints.hpp"
#include "solver/judge.hpp"

namespace cleave {

/// A judge for min g(y) + h(c - B y), where every y is feasible. It calls a point optimal only when
/// a feasible multiplier bounds the optimum from below to within the tolerance.
[[nodiscard]] std::unique_ptr<Judge> make_duality_gap_judge(const ScaledProblem& scaled,
                                                            const Hints& hints,
                                                            JudgeSettings settings);

}  // namespace cleave
