#include "models/regression/response.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cleave/functions.hpp"
#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"
#include "models/regression/data/labels.hpp"

namespace cleave {
namespace {

/// Collective. Up to about a thousand targets, the same for any number of ranks.
std::vector<double> sample_of_target(const RegressionData& data) {
  const Index stride = data.rows / 1000 + 1;
  std::vector<double> own;
  for (Index k = data.own_rows.begin / stride; k * stride < data.own_rows.end; ++k) {
    const Index row = sampled_position(k, stride);
    if (data.own_rows.contains(row)) own.push_back(data.target[row - data.own_rows.begin]);
  }
  return data.communicator.concatenate<double>(own);
}

double quantile_of(std::vector<double> values, double level) {
  const auto nth = values.begin() + std::lround(level * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, nth);
  return *nth;
}

void set_loss(const FunctionPtr& loss, Response& response) {
  response.form.loss = std::dynamic_pointer_cast<const SeparableFunction>(loss);
}

/// Collective.
void respond_to_numbers(const RegressionData& data, const Model& model, bool is_centred,
                        Response& response) {
  RegressionForm& form = response.form;
  std::vector<double> sample = sample_of_target(data);
  if (is_centred)
    response.centre = quantile_of(sample, model.loss == Loss::quantile ? model.tau : 0.5);
  response.c.resize(data.target.size());
  const double size = data.communicator.sum(sum_over({0, data.own_rows.size()}, [&](Index i) {
    response.c[i] = data.target[i] - response.centre;
    return data.weights[i] * std::abs(response.c[i]);
  }));
  // The median distance resists outliers; the mean stands in where most targets are equal.
  for (double& value : sample) value = std::abs(value - response.centre);
  for (const double candidate : {size / data.total_weight, quantile_of(sample, 0.5)}) {
    if (candidate > 0) form.spread = candidate;
  }

  response.rounding = residual_rounding * size;
  response.primal_weight = 1 / form.spread;
  form.given.centre = response.centre;
  form.given.class_weight = data.total_weight;
  if (model.loss == Loss::lad) set_loss(functions::l1(data.weights), response);
  if (model.loss == Loss::quantile) {
    set_loss(functions::pinball(model.tau, data.weights), response);
    form.lowest = model.tau - 1;
    form.highest = model.tau;
  }
  if (!form.is_smooth) {
    form.given.formulas = two_slope_formulas({form.lowest, form.highest}, 0);
    return;
  }

  const bool is_huber = model.loss == Loss::huber;
  set_loss(
      is_huber ? functions::huber(model.delta, data.weights) : functions::squared(data.weights),
      response);
  form.knee = model.delta;
  form.given.formulas = is_huber ? huber_formulas(model.delta) : squared_formulas();
  response.primal_weight = is_huber ? std::min(1.0, model.delta / form.spread) : 1;
  // A parabola forgets the linear terms, so its floor allows for a hundredfold cancellation.
  Array<double> errors(response.c.size());
  std::ranges::transform(response.c, errors.begin(),
                         [](double c) { return 100 * residual_rounding * c; });
  response.rounding = data.communicator.sum(form.loss->value(errors));
}

/// Collective. With c = 0 a row's margin is -t r. The hinge takes c = t, which puts its kink at r =
/// 0.
void respond_to_labels(const RegressionData& data, const Model& model, Response& response) {
  RegressionForm& form = response.form;
  Classes classes = find_classes(data, model.loss);
  response.labels = std::move(classes.labels);
  const Parameter flipped(combination(classes.signs, -2, classes.signs));
  response.c.assign(classes.signs.size(), 0.0);
  form.given.signs = classes.signs;
  std::array<double, 2> class_weights = {0, 0};
  for (Index i = 0; i < std::ssize(classes.signs); ++i)
    class_weights[classes.signs[i] > 0 ? 1 : 0] += data.weights[i];
  data.communicator.sum_each(class_weights);
  form.given.class_weight = std::ranges::min(class_weights);

  if (model.loss == Loss::hinge) {
    response.c = classes.signs;
    set_loss(functions::shift(functions::hinge(flipped, data.weights), std::move(classes.signs)),
             response);
    form.given.formulas = two_slope_formulas({0, 1}, 1);
    form.lowest = -0.5;
    form.highest = form.tilt = 0.5;
    // Rows past the margin add no rounding, and a penalty keeps the optimum above 0.
    if (!is_penalised(model)) response.rounding = residual_rounding * data.total_weight;
  } else if (model.loss == Loss::squared_hinge) {
    set_loss(functions::squared_hinge(flipped, data.weights), response);
    form.given.formulas = squared_hinge_formulas();
    response.rounding = square(100 * residual_rounding) * data.total_weight;
  } else {
    set_loss(functions::logistic(flipped, data.weights), response);
    form.given.formulas = logistic_formulas();
    response.primal_weight = 0.1;
    if (is_penalised(model)) return;
    // If every margin is positive, doubling y lowers every row's loss.
    form.separates = [flipped](ConstSpan residuals) {
      for (Index i = 0; i < std::ssize(residuals); ++i) {
        if (!(flipped[i] * residuals[i] > 0)) return false;
      }
      return true;
    };
  }
}

}  // namespace

Response::Response(const RegressionData& data, const Model& model, bool is_centred) {
  form.is_smooth = is_smooth(model.loss);
  form.given = {.target = data.target,
                .weights = data.weights,
                .first_row = data.own_rows.begin,
                .least_weight = data.least_weight};
  if (is_classifier(model.loss)) {
    respond_to_labels(data, model, *this);
    // A heavy row's rounding must not excuse a light row's loss.
    form.given.perfect_objective =
        rounding * data.least_weight * static_cast<double>(data.rows) / data.total_weight;
  } else if (data.labels.empty()) {
    respond_to_numbers(data, model, is_centred, *this);
  } else {
    throw InputError("the target is text, so the loss must be logistic, hinge or squared-hinge");
  }
}

}  // namespace cleave
