#include "models/regression/regression_problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "cleave/functions.hpp"
#include "cleave/operators.hpp"
#include "operators/design.hpp"
#include "parallel/agree.hpp"
#include "problem/parts.hpp"

namespace cleave {
namespace {

/// A copy's row has the weight that balances its multiplier against its slack, times this, which
/// measures best.
constexpr double copy_weight_share = 0.1;

/// A fit's coefficients for the data's columns, with 0 for those that it lacks.
std::vector<double> matched_coefficients(const RegressionData& data, const Fit& fit) {
  const bool has_names = !fit.feature_names.empty();
  const Index expected = has_names ? std::ssize(fit.feature_names) : data.columns;
  if (std::ssize(fit.coefficients) != expected) {
    throw InputError(fmt::format("the warm start has {} coefficients for {} columns",
                                 fit.coefficients.size(), expected));
  }
  if (!has_names || fit.feature_names == data.feature_names) return fit.coefficients;
  std::unordered_map<std::string_view, double> by_name;
  for (Index j = 0; j < expected; ++j) by_name[fit.feature_names[j]] = fit.coefficients[j];
  std::vector<double> matched;
  matched.reserve(data.feature_names.size());
  for (const std::string& name : data.feature_names) matched.push_back(by_name[name]);
  if (data.columns > 0 && std::ssize(by_name) == expected + data.columns)
    throw InputError("the warm start has no column in common with the data");
  return matched;
}

}  // namespace

RegressionProblem::RegressionProblem(const RegressionData& data, const Model& model,
                                     const Strategy& strategy)
    : data_(data),
      model_(model),
      strategy_(strategy),
      response_(data, model, strategy.is_centred),
      has_copy_(is_penalised(model) && strategy.metric == MetricKind::column_gram),
      problem_(data.communicator.handle(), data.rows + (has_copy_ ? data.columns : 0)) {
  add_residuals();
  add_coefficients();
  if (has_copy_) add_copy();
}

void RegressionProblem::add_residuals() {
  const BlockId residuals =
      problem_.add_block("residuals", response_.form.loss,
                         operators::identity(data_.own_rows.size()), data_.own_rows.begin);
  problem_.set_rhs(std::move(response_.c), data_.own_rows);
  row_weights_.emplace(residuals, data_.weights);
}

void RegressionProblem::add_coefficients() {
  const ColumnStatistics& statistics = data_.statistics;
  const Index count = data_.own_columns.size();
  means_ = statistics.means;
  // A classifier can ignore a huge cell, and the mean would then swamp every other row's fit.
  for (const Index column : data_.dwarfing.columns) {
    if (is_classifier(model_.loss) && data_.own_columns.contains(column))
      means_[column - data_.own_columns.begin] = 0;
  }
  if (!strategy_.is_centred)
    std::ranges::transform(statistics.shifts, means_.begin(), std::negate{});

  const bool by_rows = data_.split == Split::rows;
  const auto add = [&](const char* name, const FunctionPtr& function, Index size) {
    return by_rows ? problem_.add_shared_block(name, function, size)
                   : problem_.add_block(name, function, size);
  };
  const bool has_intercept = model_.intercept && (by_rows || data_.communicator.is_root());
  coefficients_ =
      add("coefficients",
          has_copy_ ? functions::zero() : functions::elastic_net(model_.l1, model_.l2), count);
  add("intercept", functions::zero(), has_intercept ? 1 : 0);
  const auto design = std::make_shared<operators::Design>(data_.features(), means_, has_intercept);
  problem_.add_operator(coefficients_, design, by_rows ? data_.own_rows.begin : 0);
  describe_structure(design);
}

std::vector<double> RegressionProblem::uncentred_squares() const {
  const ColumnStatistics& statistics = data_.statistics;
  std::vector<double> squares(form().design->columns(), 0.0);
  for (Index j = 0; j < data_.own_columns.size(); ++j) {
    squares[j] = data_.total_weight * (square(statistics.means[j] + statistics.shifts[j]) +
                                       square(statistics.spreads[j]));
  }
  return squares;
}

Centring RegressionProblem::centring() const {
  const Array<double> taken = combination(means_, 1, data_.statistics.shifts);
  return {response_.centre,
          {taken.begin(), taken.end()},
          strategy_.is_centred ? &data_.weights : nullptr};
}

void RegressionProblem::describe_structure(std::shared_ptr<const operators::Design> design) {
  RegressionForm& form = response_.form;
  form.squares.assign(design->columns(), data_.total_weight);
  for (Index j = 0; j < data_.own_columns.size(); ++j) form.squares[j] *= square(size_in_design(j));
  form.rounding = response_.rounding;
  form.rounding_per_unit.assign(design->columns(), 0.0);
  for (Index j = 0; !form.is_smooth && j < data_.own_columns.size(); ++j)
    form.rounding_per_unit[j] = residual_rounding * data_.total_weight * size_in_design(j);
  const auto with_ones = [&](std::vector<double> of_features, double of_ones) {
    of_features.resize(design->columns(), of_ones);
    return of_features;
  };
  form.given.shifts = with_ones(data_.statistics.shifts, 0);
  form.given.typical_cells = with_ones(data_.statistics.typical, 1);
  form.given.largest_cells = with_ones(data_.statistics.largest, 1);
  form.given.has_dwarfing_cells = !data_.dwarfing.columns.empty();
  form.design = std::move(design);
  form.own_rows = data_.own_rows.size();
  form.l1 = model_.l1;
  form.l2 = model_.l2;
}

double RegressionProblem::size_in_design(Index column) const {
  return std::hypot(data_.statistics.spreads[column],
                    data_.statistics.means[column] - means_[column]);
}

void RegressionProblem::add_copy() {
  const bool holds_copy = data_.split == Split::columns || data_.communicator.is_root();
  const Index count = holds_copy ? data_.own_columns.size() : 0;
  const Index row = data_.rows + data_.own_columns.begin;
  const BlockId copy = problem_.add_block("copy", functions::elastic_net(model_.l1, model_.l2),
                                          operators::identity(count), row);
  if (holds_copy) problem_.add_operator(coefficients_, operators::identity(count, -1), row);

  // A row's weight is the size of its multiplier over that of its slack, over the first weight.
  // A coefficient is about spread / the size of its column.
  Array<double> weights(count);
  for (Index j = 0; j < count; ++j) {
    const double size = size_in_design(j) > 0 ? size_in_design(j) : 1;
    weights[j] = copy_weight_share * (model_.l1 * size / response_.form.spread + model_.l2) /
                 response_.primal_weight;
  }
  row_weights_.emplace(copy, std::move(weights));
  response_.form.copy = {coefficients_, copy};
}

double RegressionProblem::offset_of(ConstSpan own) const {
  const double offset = dot(means_, own) + dot(data_.statistics.shifts, own);
  return data_.split == Split::columns ? data_.communicator.sum(offset) : offset;
}

Result RegressionProblem::start_at(const Fit& fit) const {
  const std::vector<double> all =
      agree(data_.communicator, [&] { return matched_coefficients(data_, fit); });
  const ConstSpan own = slice(ConstSpan(all), data_.own_columns);
  Result start;
  start.blocks["coefficients"].assign(own.begin(), own.end());
  start.blocks["intercept"].assign(parts_of(problem_).blocks[coefficients_ + 1].size,
                                   fit.intercept - response_.centre + offset_of(own));

  const std::size_t rows = data_.is_kept.empty() ? data_.target.size() : data_.is_kept.size();
  if (data_.communicator.all(fit.multiplier.size() == rows)) {
    for (std::size_t i = 0; i < rows; ++i) {
      if (data_.is_kept.empty() || data_.is_kept[i]) start.multiplier.push_back(fit.multiplier[i]);
    }
    if (!data_.own_rows.empty()) start.multiplier_rows = {data_.own_rows};
  }
  return start;
}

Fit RegressionProblem::read(Result result) const {
  const Communicator& communicator = data_.communicator;
  const ConstSpan own = result.blocks.at("coefficients");
  Fit fit{.summary = std::move(result.summary),
          .rows = data_.rows_given,
          .rows_dropped = data_.rows_dropped,
          .split = strategy_.by_consensus ? Split::consensus : data_.split,
          .coefficients = {own.begin(), own.end()},
          .feature_names = data_.feature_names,
          .categories = data_.categories,
          .labels = response_.labels,
          .redundant_columns = findings().redundant};
  double intercept = sum(result.blocks.at("intercept"));
  if (data_.split == Split::columns) {
    for (Index& column : fit.redundant_columns) column += data_.own_columns.begin;
    fit.redundant_columns = communicator.concatenate<Index>(fit.redundant_columns);
    fit.coefficients = communicator.concatenate(own);
    intercept = communicator.sum(intercept);
  }
  fit.intercept = model_.intercept ? response_.centre + (intercept - offset_of(own)) : 0;
  fit.intercept = findings().intercept.value_or(fit.intercept);
  if (!findings().redundancy_holds) fit.redundant_columns.clear();

  // This rank's residuals are the first rows that it owns. Rows of weight 0 get their place back.
  fit.multiplier = std::move(result.multiplier);
  fit.multiplier.resize(data_.own_rows.size());
  if (!data_.is_kept.empty()) {
    Array<double> all;
    auto next = fit.multiplier.begin();
    for (const bool kept : data_.is_kept) all.push_back(kept ? *next++ : 0.0);
    fit.multiplier = std::move(all);
  }
  return fit;
}

}  // namespace cleave
