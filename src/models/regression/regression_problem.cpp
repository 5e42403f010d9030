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
  const Index columns = std::ssize(data.feature_names);
  const Index expected = has_names ? std::ssize(fit.feature_names) : columns;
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
  if (columns > 0 && std::ssize(by_name) == expected + columns)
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
      add("coefficients", has_copy_ ? functions::zero() : penalty_on({0, count}), count);
  add("intercept", functions::zero(), has_intercept ? 1 : 0);
  add_factor_blocks();
  const auto design = std::make_shared<operators::Design>(
      data_.features(), means_, has_intercept, data_.factors ? data_.factors->codes : nullptr);
  problem_.add_operator(coefficients_, design, by_rows ? data_.own_rows.begin : 0);
  describe_structure(design);
  describe_factors();
}

bool RegressionProblem::is_absorbed(Index column) const {
  return data_.factors && !data_.factors->is_absorbed.empty() &&
         data_.factors->is_absorbed[data_.factors->source_of(column)];
}

FunctionPtr RegressionProblem::penalty_on(Range columns) const {
  if (data_.absorbed.empty() || !is_penalised(model_))
    return functions::elastic_net(model_.l1, model_.l2);
  const auto per_column = [&](double penalty) {
    Array<double> values(columns.size());
    for (Index j = 0; j < columns.size(); ++j)
      values[j] = is_absorbed(columns.begin + j) ? 0 : penalty;
    return values;
  };
  return functions::elastic_net(per_column(model_.l1), per_column(model_.l2));
}

void RegressionProblem::add_factor_blocks() {
  if (!data_.factors) return;
  const Range shared = {data_.columns, std::ssize(data_.factors->shared_sources)};
  const Range own = {shared.end, shared.end + data_.factors->codes->levels()};
  problem_.add_shared_block("indicators", penalty_on(shared), shared.size());
  problem_.add_block("levels", penalty_on(own), own.size());
}

void RegressionProblem::describe_factors() {
  RegressionForm& form = response_.form;
  form.solves_whole = strategy_.solves_whole;
  if (!data_.factors) return;
  const operators::FactorCodes& codes = *data_.factors->codes;
  const Index first = std::ssize(form.design->offsets());
  const Span squares = Span(form.squares).subspan(first);
  std::ranges::fill(squares, 0);
  codes.for_each_entry(form.own_rows, [&](Index i, Index j) { squares[j] += data_.weights[i]; });
  data_.communicator.sum_each(squares.first(codes.shared_columns()));
  for (Index j = 0; j < data_.columns + codes.columns(); ++j)
    form.penalised.push_back(!is_absorbed(j));
  if (model_.intercept) form.penalised.insert(form.penalised.begin() + data_.columns, false);
}

Index RegressionProblem::source_of(Index column) const {
  if (!data_.factors) return column;
  const Index level = column - std::ssize(data_.factors->shared_sources);
  return level < 0 ? data_.factors->shared_sources[column] : data_.factors->level_sources[level];
}

std::vector<double> RegressionProblem::all_coefficients(const Result& result) const {
  const ConstSpan own = result.blocks.at("coefficients");
  if (data_.split == Split::columns) return data_.communicator.concatenate(own);
  std::vector<double> all(data_.feature_names.size());
  Index column = 0;
  const auto place = [&](ConstSpan values) {
    for (const double value : values) all[source_of(column++)] = value;
  };
  place(own);
  if (data_.factors) {
    place(result.blocks.at("indicators"));
    place(data_.communicator.concatenate<double>(result.blocks.at("levels")));
  }
  return all;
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
  Result start;
  Index column = 0;
  const auto fill = [&](const char* name, BlockId id) {
    Array<double>& values = start.blocks[name] = Array<double>(parts_of(problem_).blocks[id].size);
    for (double& value : values) {
      value =
          all[data_.factors ? data_.factors->source_of(column) : data_.own_columns.begin + column];
      ++column;
    }
  };
  fill("coefficients", coefficients_);
  if (data_.factors) {
    fill("indicators", coefficients_ + 2);
    fill("levels", coefficients_ + 3);
  }
  const ConstSpan own = start.blocks["coefficients"];
  start.blocks["intercept"].assign(parts_of(problem_).blocks[coefficients_ + 1].size,
                                   fit.intercept - response_.centre + offset_of(own));

  const std::size_t rows = data_.own_rows_given;
  if (data_.communicator.all(fit.multiplier.size() == rows)) {
    for (std::size_t i = 0; i < rows; ++i) {
      if (data_.is_kept.empty() || data_.is_kept[i]) start.multiplier.push_back(fit.multiplier[i]);
    }
    if (data_.factors) start.multiplier = data_.factors->order.move(std::move(start.multiplier));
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
          .coefficients = all_coefficients(result),
          .feature_names = data_.feature_names,
          .categories = data_.categories,
          .labels = response_.labels,
          .redundant_columns = findings().redundant};
  double intercept = sum(result.blocks.at("intercept"));
  if (data_.split == Split::columns) {
    for (Index& column : fit.redundant_columns) column += data_.own_columns.begin;
    fit.redundant_columns = communicator.concatenate<Index>(fit.redundant_columns);
    intercept = communicator.sum(intercept);
  }
  fit.intercept = model_.intercept ? response_.centre + (intercept - offset_of(own)) : 0;
  fit.intercept = findings().intercept.value_or(fit.intercept);
  if (!findings().redundancy_holds) fit.redundant_columns.clear();
  for (Index& column : fit.redundant_columns) column = source_of(column);
  std::erase_if(fit.redundant_columns, [&](Index column) { return fit.coefficients[column] != 0; });
  fit.absorbed = data_.absorbed;

  // This rank's residuals are the first rows that it owns. Rows of weight 0 get their place back.
  fit.multiplier = std::move(result.multiplier);
  fit.multiplier.resize(data_.own_rows.size());
  if (data_.factors) fit.multiplier = data_.factors->order.move_back(std::move(fit.multiplier));
  if (!data_.is_kept.empty()) {
    Array<double> all;
    auto next = fit.multiplier.begin();
    for (const bool kept : data_.is_kept) all.push_back(kept ? *next++ : 0.0);
    fit.multiplier = std::move(all);
  }
  return fit;
}

}  // namespace cleave
