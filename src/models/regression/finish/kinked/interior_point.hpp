#pragma once

#include <optional>

#include "models/regression/finish/kinked/working_problem.hpp"
#include "models/regression/finish/step_budget.hpp"

namespace cleave::regression {

struct WorkingSolution {
  std::vector<double> y;            ///< With exact zeros under an l1 penalty.
  Array<double> lambda;             ///< For this rank's rows.
  std::vector<double> subgradient;  ///< Of the penalty at y, which B' lambda + pull equals.
  bool converged = false;
};

/// Collective. Mehrotra's predictor-corrector method, from y, until the duality gap is at the level
/// of rounding. Empty if the budget ran out.
[[nodiscard]] std::optional<WorkingSolution> solve_by_interior_point(
    const Communicator& communicator, const WorkingProblem& problem, std::vector<double> y,
    const StepBudget& budget);

}  // namespace cleave::regression
