#include "models/regression/response.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"
#include "models/regression/data/labels.hpp"
#include "models/regression/losses/loss_definition.hpp"

namespace cleave {
namespace {

/// A parabola forgets the linear terms, so the floor of its objective allows for this cancellation.
constexpr double smooth_cancellation = 100;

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
void respond_to_numbers(const RegressionData& data, const LossDefinition& loss, bool is_centred,
                        Response& response) {
  RegressionForm& form = response.form;
  std::vector<double> sample = sample_of_target(data);
  if (is_centred) response.centre = quantile_of(sample, loss.centre_level);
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
  form.given.centre = response.centre;
  form.given.class_weight = data.total_weight;
  set_loss(loss.function(data.weights, {}), response);
  if (!form.is_smooth) {
    form.lowest = loss.formulas->slopes().lower;
    form.highest = loss.formulas->slopes().upper;
    return;
  }
  Array<double> errors(response.c.size());
  std::ranges::transform(response.c, errors.begin(),
                         [](double c) { return smooth_cancellation * residual_rounding * c; });
  response.rounding = data.communicator.sum(form.loss->value(errors));
}

/// Collective.
void respond_to_labels(const RegressionData& data, const Model& model, const LossDefinition& loss,
                       Response& response) {
  RegressionForm& form = response.form;
  Classes classes = find_classes(data, model.loss);
  response.labels = std::move(classes.labels);
  response.c.assign(classes.signs.size(), 0.0);
  form.given.signs = classes.signs;
  std::array<double, 2> class_weights = {0, 0};
  for (Index i = 0; i < std::ssize(classes.signs); ++i)
    class_weights[classes.signs[i] > 0 ? 1 : 0] += data.weights[i];
  data.communicator.sum_each(class_weights);
  form.given.class_weight = std::ranges::min(class_weights);

  set_loss(loss.function(data.weights, classes.signs), response);
  if (!form.is_smooth) {
    // The slopes are 0 and t.
    response.c = std::move(classes.signs);
    form.highest = form.tilt = loss.formulas->slopes().upper / 2;
    form.lowest = -form.highest;
    // Rows past the margin add no rounding, and a penalty keeps the optimum above 0.
    if (!is_penalised(model)) response.rounding = residual_rounding * data.total_weight;
  } else if (loss.formulas->value(0) == 0) {
    response.rounding = square(smooth_cancellation * residual_rounding) * data.total_weight;
  } else {
    form.may_drift = !is_penalised(model) || !data.absorbed.empty();
    if (is_penalised(model)) return;
    // The loss never reaches 0. So if every margin is positive, doubling y lowers every row's loss.
    form.separates = [signs = form.given.signs](ConstSpan residuals) {
      for (Index i = 0; i < std::ssize(residuals); ++i) {
        if (!(signs[i] * residuals[i] < 0)) return false;
      }
      return true;
    };
  }
}

}  // namespace

Response::Response(const RegressionData& data, const Model& model, bool is_centred) {
  const LossDefinition loss = definition_of(model);
  form.is_smooth = loss.is_smooth;
  form.knee = loss.knee;
  form.given = {.formulas = loss.formulas,
                .target = data.target,
                .weights = data.weights,
                .first_row = data.own_rows.begin,
                .least_weight = data.least_weight};
  if (is_classifier(model.loss)) {
    respond_to_labels(data, model, loss, *this);
    // A heavy row's rounding must not excuse a light row's loss.
    form.given.perfect_objective =
        rounding * data.least_weight * static_cast<double>(data.rows) / data.total_weight;
  } else if (data.labels.empty()) {
    respond_to_numbers(data, loss, is_centred, *this);
  } else {
    std::vector<std::string_view> names;
    for (const Loss other : all_losses()) {
      if (is_classifier(other)) names.push_back(to_string(other));
    }
    throw InputError(
        fmt::format("the target is text, so the loss must be one of {}", fmt::join(names, ", ")));
  }
  primal_weight = std::min(loss.curvature, loss.slope / form.spread);
}

}  // namespace cleave
