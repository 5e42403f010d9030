#pragma once

#include "models/regression/finish/kinked/residual_scan.hpp"
#include "models/regression/finish/step_budget.hpp"

namespace cleave::regression {

/// Whether `quasi_newton_start` suits the problem: a Gram metric, no l1 penalty, no labels, and
/// many rows to a column.
[[nodiscard]] bool suits_quasi_newton_start(const RegressionView& view);

/// Collective. Moves the scan towards the solution while `is_worth_a_pass` says so of its doubt.
///
/// Over many rows the objective is nearly smooth. With f the density of the residuals at 0, its
/// Hessian is nearly (Koenker, Quantile Regression, 2005, chapter 4)
///
///     H = (highest - lowest) f B' W B.
///
/// So these are quasi-Newton steps of one pass each, with that H as the first guess.
void quasi_newton_start(const RegressionView& view, ResidualScan& scan,
                        const std::function<bool(double doubt)>& is_worth_a_pass,
                        const StepBudget& budget);

/// Collective. A better start than y, from the same steps on a sample of the rows, if they are
/// many.
[[nodiscard]] Array<double> quasi_newton_start_on_sample(const RegressionView& view,
                                                         Array<double> y, ResidualScan& scan,
                                                         const StepBudget& budget);

}  // namespace cleave::regression
