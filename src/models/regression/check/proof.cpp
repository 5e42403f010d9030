#include "models/regression/check/proof.hpp"

#include <cmath>

#include "models/regression/check/lower_bound.hpp"
#include "models/regression/check/redundancy.hpp"
#include "models/regression/check/separation.hpp"

namespace cleave::regression {

const GivenProblem& Proof::problem() { return problem_ ? *problem_ : problem_.emplace(view_); }

bool Proof::redundancy_holds() {
  bool& holds = view_.model.findings->redundancy_holds;
  if (!std::exchange(has_tested_redundancy_, true))
    holds = !has_redundant_columns(view_) || is_redundant_in_every_row(problem());
  return holds;
}

std::vector<bool> Proof::columns_in_use() {
  std::vector<bool> in_use(problem().columns(), true);
  if (view_.whole) {
    for (const Index j : view_.model.findings->redundant) in_use[j] = false;
    return in_use;
  }
  if (!redundancy_holds() || view_.model.is_penalised()) return in_use;
  for (Index j = 0; j < std::ssize(in_use); ++j)
    in_use[j] = !view_.is_redundant[problem().engine_column(j)];
  return in_use;
}

Verdict Proof::measure(ConstSpan y, std::optional<double> intercept,
                       std::initializer_list<ConstSpan> multipliers) {
  const GivenProblem& given = problem();
  const Coefficients coefficients = given.from_engine(y, intercept);
  const Residuals residuals = given.residuals(coefficients);
  Verdict verdict{given.objective(coefficients, residuals), 0, given.intercept_of(coefficients)};
  const double objective = verdict.objective.forgiven;
  verdict.is_separated = view_.model.separates && view_.communicator().all(std::ranges::all_of(
                                                      residuals.x, [](double x) { return x < 0; }));
  const bool has_no_loss = given.loss().is_one_sided() && !view_.model.is_penalised() &&
                           objective <= view_.model.given.perfect_objective;
  if (verdict.is_separated || has_no_loss)
    view_.model.findings->separating = leading_features(given, coefficients);
  if (verdict.is_separated || !(objective > 0 && std::isfinite(objective))) return verdict;

  const std::vector<bool> in_use = columns_in_use();
  for (const ConstSpan lambda : multipliers) {
    if (verdict.lower_bound >= (1 - tolerance_) * objective) break;
    LowerBound found =
        prove_lower_bound(given, {coefficients, residuals, objective, lambda, in_use, tolerance_});
    const double bound = (1 - residual_rounding) * found.value;
    // A bound above the objective shows only that its own arithmetic has failed.
    if (bound > verdict.lower_bound && bound <= verdict.objective.exact) {
      verdict.lower_bound = bound;
      verdict.multiplier = std::move(found.multiplier);
    }
  }
  return verdict;
}

}  // namespace cleave::regression
