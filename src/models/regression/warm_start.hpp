#pragma once

#include "models/regression/regression_form.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// Collective. Makes a regression's starting point whole from its y, in one pass. The multiplier,
/// which may be 0 or belong to another model, takes one step with this primal weight, and that of a
/// copy follows.
void complete_start(const ScaledProblem& scaled, const RegressionForm& regression,
                    double primal_weight, Point& point);

}  // namespace cleave
