#pragma once

#include "solver/polish/budget.hpp"
#include "solver/polish/survey.hpp"

namespace cleave::polish {

/// Whether `approach` suits the problem: a Gram metric, no l1 penalty, no labels, and many rows to
/// a column.
[[nodiscard]] bool can_approach(const Subject& subject);

/// Collective. Moves the survey towards the solution while `is_worth_a_pass` says so of its doubt.
///
/// Over many rows the objective is nearly smooth, and its Hessian is nearly the Gram matrix times
/// the density of the residuals at 0. So these are quasi-Newton steps, of one pass each.
void approach(const Subject& subject, Survey& survey,
              const std::function<bool(double doubt)>& is_worth_a_pass, const Budget& budget);

/// Collective. A better start than y, from the same steps on a sample of the rows, if they are
/// many.
[[nodiscard]] Array<double> approach_on_sample(const Subject& subject, Array<double> y,
                                               Survey& survey, const Budget& budget);

}  // namespace cleave::polish
