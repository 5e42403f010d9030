#include "models/regression/check/rounding_risk.hpp"

#include <array>
#include <cmath>

#include "kernels/scatter.hpp"

namespace cleave::regression {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// The error of a fit b.y, as a share of its terms.
constexpr double fit_rounding = 8 * epsilon;

/// The error of a sum over so many rows, as a share of its terms. Errors of either sign add up like
/// a random walk, and the constant covers what the finishes round to a subgradient.
double sum_rounding(Index rows) {
  return epsilon * (64 + std::sqrt(static_cast<double>(rows)) / 4);
}

/// The largest eigenvalue of the inverse of a Gram matrix with a unit diagonal, by inverse
/// iteration. `steps` are the reciprocals of its true diagonal.
double inverse_norm(const kernels::Cholesky& factor, ConstSpan steps) {
  constexpr int rounds = 3;
  constexpr double margin = 2;  // For so few rounds, and for a matrix from a sample of the rows.
  std::vector<double> x(steps.size());
  for (Index j = 0; j < std::ssize(x); ++j) x[j] = scatter(j) - 0.5;
  double length = std::sqrt(dot(x, x));
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] /= length * std::sqrt(steps[j]);
    factor.solve(x);
    for (std::size_t j = 0; j < x.size(); ++j) x[j] /= std::sqrt(steps[j]);
    length = std::sqrt(dot(x, x));
  }
  return margin * length;
}

}  // namespace

RoundingRisk::RoundingRisk(const RegressionView& view) : view_(view) {
  const RegressionForm& model = view.model;
  for (Index j = 0; j < view.columns().size(); ++j) {
    const double offset = model.is_feature(j) ? std::abs(model.design->offsets()[j]) : 0;
    lengths_.push_back(std::sqrt(model.squares[j]) + offset * std::sqrt(view.total_weight));
  }
}

RoundingRisk::Risk RoundingRisk::at(ConstSpan y, double objective, double leftover) {
  const RegressionForm& model = view_.model;
  const Range counted = view_.columns().counted();
  std::array<double, 2> sums = {
      sum_over(counted, [&](Index j) { return lengths_[j] * std::abs(y[j]); }),
      sum_over(counted, [&](Index j) { return std::abs(model.given.shifts[j] * y[j]); })};
  view_.communicator().sum_each(sums);
  const double root_weight = std::sqrt(view_.total_weight);
  const double terms = sums[0];
  const double fit_error =
      fit_rounding * (terms + root_weight * (sums[1] + std::abs(model.given.centre)));

  // The length of the loss's slopes. Those of a smooth loss are within twice the root of its value.
  const functions::Interval slopes = model.given.formulas->slopes();
  const double slope_length =
      std::min(root_weight * std::max(-slopes.lower, slopes.upper),
               model.is_smooth ? 2 * std::sqrt(objective) + fit_error : infinity);
  const double sum_error = sum_rounding(view_.total_rows);
  const double of_objective = fit_error * slope_length + fit_rounding * objective;

  // Newton's method also rounds away what the fit's own error does to the slopes.
  const double noise =
      leftover + sum_error * slope_length + (model.is_smooth ? fit_rounding * terms : 0);
  // Neither bound knows of factors.
  if (model.has_factors()) return {of_objective, infinity};
  const double distance =
      model.is_penalised() ? distance_by_penalty(objective, terms) : distance_by_gram(objective);
  return {of_objective, 2 * of_objective + sum_error * objective + noise * distance};
}

double RoundingRisk::total_residual(double objective, double weight) const {
  // loss(x) >= u x - conjugate(u), for any slope u that the loss has.
  const LossFormulas& loss = *view_.model.given.formulas;
  const functions::Interval slopes = loss.slopes();
  const double most = loss.is_one_sided() ? slopes.upper : std::min(-slopes.lower, slopes.upper);
  const double u = view_.model.is_smooth ? std::min(most, std::sqrt(objective / weight)) : most;
  return (objective + weight * std::max(loss.conjugate(u), 0.0)) / u;
}

double RoundingRisk::distance_by_penalty(double objective, double terms) const {
  const RegressionForm& model = view_.model;
  const Communicator& communicator = view_.communicator();
  const Range features =
      overlap(view_.columns().counted(), {0, model.design->features().columns()});
  // The penalty at the optimum is at most the objective here.
  double reach = infinity;
  if (model.l1 > 0) {
    double longest = 0;
    for (Index j = features.begin; j < features.end; ++j) longest = std::max(longest, lengths_[j]);
    reach = communicator.max(longest) * objective / model.l1;
  }
  if (model.l2 > 0) {
    const double squares =
        communicator.sum(sum_over(features, [&](Index j) { return square(lengths_[j]); }));
    reach = std::min(reach, std::sqrt(squares * 2 * objective / model.l2));
  }
  if (view_.ones_column < 0) return reach + terms;

  // An intercept beyond the features' reach would cost a whole class, or all rows, too much.
  const double weight = model.given.class_weight;
  const double of_residuals = 2 * total_residual(objective, weight) / std::sqrt(weight);
  const double of_margin = model.given.formulas->margin_goal() * std::sqrt(weight);
  return reach + terms +
         std::sqrt(view_.total_weight / weight) * (reach + terms + of_residuals + of_margin);
}

double RoundingRisk::distance_by_gram(double objective) {
  if (view_.model.given.formulas->is_one_sided() || !view_.scaled.columns.factor())
    return view_.columns().global_size() == 0 ? 0 : infinity;
  if (!gram_stretch_) gram_stretch_ = gram_stretch();
  // B (y* - y) is the difference of two residuals.
  return *gram_stretch_ * 2 * total_residual(objective, view_.total_weight);
}

// With G = B' W B and the largest leverage h = max_i b_i' G^-1 b_i, any d has
// d' G d <= h (sum_i w_i |b_i.d|)^2. The least eigenvalue of G turns d' G d into sum omega_j |d_j|.
double RoundingRisk::gram_stretch() const {
  const RegressionForm& model = view_.model;
  const Space& space = view_.columns();
  const ConstSpan steps = view_.scaled.columns.steps();
  std::array<double, 2> sums = {0, 0};
  for (Index j = space.counted().begin; j < space.size(); ++j) {
    if (view_.is_redundant[space.global_index(j)]) continue;
    const double offset = model.is_feature(j) ? std::abs(model.design->offsets()[j]) : 0;
    sums[0] += square(lengths_[j]) * steps[j];
    sums[1] += square(model.given.largest_cells[j] + offset) * steps[j];
  }
  view_.communicator().sum_each(sums);
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the metric is not diagonal.
  const kernels::Cholesky& factor = *view_.scaled.columns.factor();
  const double inverse = view_.communicator().max(inverse_norm(factor, space.gather(steps)));
  const double leverage = std::min(inverse * sums[1], 1 / model.given.least_weight);
  return std::sqrt(sums[0] * inverse * leverage);
}

}  // namespace cleave::regression
