#pragma once

#include "engine/setup.hpp"
#include "models/regression/finish/newton/kept_hessian.hpp"
#include "models/regression/regression_problem.hpp"

namespace cleave {

/// Collective. Builds the parts that the problem's Strategy names. Newton's method starts from
/// `hessian`, and leaves its last one there. Both must outlive the result.
[[nodiscard]] Setup assemble_regression(const RegressionProblem& regression, const Options& options,
                                        regression::KeptHessian& hessian);

}  // namespace cleave
