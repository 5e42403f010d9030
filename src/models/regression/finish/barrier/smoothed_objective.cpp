#include "models/regression/finish/barrier/smoothed_objective.hpp"

#include <cmath>

namespace cleave::regression {
namespace {

/// A row is given no more weight than lets an error of this share of its terms cost the whole
/// objective. That still fits it exactly, and keeps its multiplier above the rounding of its
/// residual.
constexpr double costliest_error = 1e-13;
/// A kink is smoothed over at least this share of its row's terms, which leaves ten digits to place
/// the residual within it.
constexpr double narrowest_kink = 1e-22;
/// A margin is kept this share of its terms on the safe side, so that rounding the coefficients to
/// doubles cannot take it across.
constexpr double safety_margin = 0.6 * std::numeric_limits<double>::epsilon();
/// A row's added weight makes an error of the row's own scale cost this many times mu, which is
/// about what the barrier's two logarithms do.
constexpr double ballast_cost = 2;

}  // namespace

SmoothedObjective::SmoothedObjective(const GivenProblem& problem, double reach)
    : problem_(problem), loss_(problem.loss()), reach_(reach), rows_(problem.rows()) {
  const RegressionForm& model = problem.view().model;
  const Array<double> sizes = problem.row_sizes();
  for (Index i = 0; i < problem.rows(); ++i) {
    const double size = std::max(sizes[i], 1.0);
    rows_[i].scale =
        loss_.is_one_sided() ? size : reach * size * model.spread + std::abs(model.given.target[i]);
  }
}

void SmoothedObjective::calibrate(const Residuals& residuals, double objective) {
  const auto loss_of_error = [&](double error) {
    return std::max(loss_.value(error), loss_.value(-error));
  };
  const bool is_classifier = loss_.is_one_sided();
  const bool has_barrier = loss_.slopes().lower > -infinity;
  for (Index i = 0; i < problem_.rows(); ++i) {
    Row& row = rows_[i];
    const double x = residuals.x[i];
    const double scale = std::max(row.scale, is_classifier ? x : std::abs(x));
    row.weight = problem_.weight(i);
    row.ballast = has_barrier ? ballast_cost / loss_of_error(scale) : 0;
    if (is_classifier) {
      row.hold = 1 / (reach_ * scale);
      row.safety = safety_margin * residuals.terms[i];
      continue;
    }
    // The objective may lack an outlier's own loss.
    const bool is_fitted = std::abs(x) < problem_.rounding(i, residuals.terms[i]);
    const double own = is_fitted ? 0 : row.weight * loss_.value(x);
    const double terms = std::max(residuals.terms[i], problem_.typical_target(i));
    row.weight = std::min(row.weight, (objective + own) / loss_of_error(costliest_error * terms));
    row.least_mu = row.weight * loss_of_error(narrowest_kink * terms);
  }
}

Derivatives SmoothedObjective::of_row(Index row, double x, double mu) const {
  const Row& own = rows_[row];
  const double weight = own.weight + added_weight(row, mu);
  const Derivatives unit = loss_.smoothed(x + own.safety, std::max(mu, own.least_mu) / weight);
  return {weight * unit.slope + holding_slope(row, mu), weight * unit.curvature};
}

Derivatives SmoothedObjective::of_column(Index column, double y, double mu) const {
  const RegressionForm& model = problem_.view().model;
  if (column == problem_.feature_count()) return {};
  const Derivatives of_l1 =
      model.l1 > 0 ? smoothed_kink({-model.l1, model.l1}, y, mu) : Derivatives{};
  return {of_l1.slope + model.l2 * y, of_l1.curvature + model.l2};
}

}  // namespace cleave::regression
