#include "models/regression_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "cleave/functions.hpp"
#include "cleave/operators.hpp"
#include "operators/design.hpp"
#include "solver/plan.hpp"
#include "solver/scaling.hpp"

namespace cleave {
namespace {

/// The relative error of a residual that should be 0, when it is formed in floating point.
constexpr double residual_rounding = 16 * std::numeric_limits<double>::epsilon();

bool is_penalised(const Model& model) { return model.l1 > 0 || model.l2 > 0; }

MetricKind choose_metric(const RegressionData& data, const Model& model, const Options& options) {
  if (options.as_published) return MetricKind::diagonal;
  // With no penalty the dual bound needs a projection that only a Gram matrix makes cheap.
  const Index cost = is_penalised(model) ? data.entries : data.rows * data.columns;
  // Its factor also tells the polish which of too many free columns to do without.
  const bool prefers_columns =
      data.columns <= data.rows || (options.polish && !is_penalised(model));
  if (prefers_columns && gram_fits(data.columns, cost)) return MetricKind::column_gram;
  // The polish finds the columns under an l1 penalty sooner than a large Gram matrix is formed.
  const bool screens_columns =
      options.polish && model.l1 > 0 && model.loss != Loss::squared && data.rows > 200;
  if (data.rows < data.columns && !screens_columns && !alternates(options.method) &&
      gram_fits(data.rows, cost))
    return MetricKind::row_gram;
  return MetricKind::diagonal;
}

FunctionPtr loss_function(const Model& model, const Parameter& weights) {
  switch (model.loss) {
    case Loss::quantile:
      return functions::pinball(model.tau, weights);
    case Loss::squared:
      return functions::squared(weights);
    default:
      return functions::l1(weights);
  }
}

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

}  // namespace

RegressionProblem::RegressionProblem(const RegressionData& data, const Model& model,
                                     const Options& options, const Stopwatch& stopwatch)
    : data_(data),
      model_(model),
      is_centred_(model.intercept && !options.as_published),
      has_copy_(is_penalised(model) &&
                choose_metric(data, model, options) == MetricKind::column_gram),
      problem_(data.communicator.handle(), data.rows + (has_copy_ ? data.columns : 0)),
      hints_{.metric = choose_metric(data, model, options), .stopwatch = stopwatch} {
  add_residuals();
  add_coefficients();
  if (has_copy_) add_copy();
}

void RegressionProblem::add_residuals() {
  std::vector<double> sample = sample_of_target(data_);
  if (is_centred_) centre_ = quantile_of(sample, model_.loss == Loss::quantile ? model_.tau : 0.5);
  Array<double> centred(data_.target.size());
  const double size = data_.communicator.sum(sum_over({0, data_.own_rows.size()}, [&](Index i) {
    centred[i] = data_.target[i] - centre_;
    return data_.weights[i] * std::abs(centred[i]);
  }));
  // The median distance resists outliers; the mean stands in where most targets are equal.
  for (double& value : sample) value = std::abs(value - centre_);
  for (const double candidate : {size / data_.total_weight, quantile_of(sample, 0.5)}) {
    if (candidate > 0) spread_ = candidate;
  }

  // A squared loss forgets the linear terms, so its floor allows for a hundredfold cancellation.
  const double rounding =
      model_.loss != Loss::squared
          ? residual_rounding * size
          : square(100 * residual_rounding) *
                data_.communicator.sum(sum_over({0, data_.own_rows.size()}, [&](Index i) {
                  return data_.weights[i] * square(centred[i]);
                }));

  const BlockId residuals =
      problem_.add_block("residuals", loss_function(model_, data_.weights),
                         operators::identity(data_.own_rows.size()), data_.own_rows.begin);
  problem_.set_rhs(std::move(centred), data_.own_rows);
  hints_.row_weights.emplace(residuals, data_.weights);
  hints_.weight = first_weight();
  hints_.rounding = Hints::Rounding{rounding};
}

void RegressionProblem::add_coefficients() {
  const ColumnStatistics& statistics = data_.statistics;
  const Index count = data_.own_columns.size();
  means_ = statistics.means;
  if (!is_centred_) std::ranges::transform(statistics.shifts, means_.begin(), std::negate{});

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
  if (model_.loss != Loss::squared) describe_for_polish(design);

  Array<double> squares(count);
  Array<double> rounding(count);
  for (Index j = 0; j < count; ++j) {
    const double mean = statistics.means[j];
    squares[j] =
        data_.total_weight * (square(mean + statistics.shifts[j]) + square(statistics.spreads[j]));
    rounding[j] = residual_rounding * data_.total_weight * size_in_design(j);
  }
  hints_.column_squares.emplace(coefficients_, std::move(squares));
  if (model_.loss != Loss::squared)
    hints_.rounding->per_unit.emplace(coefficients_, std::move(rounding));
}

void RegressionProblem::describe_for_polish(std::shared_ptr<const operators::Design> design) {
  const bool is_lad = model_.loss == Loss::lad;
  std::vector<double> squares(design->columns(), data_.total_weight);
  for (Index j = 0; j < data_.own_columns.size(); ++j) squares[j] *= square(size_in_design(j));
  hints_.regression = {.design = std::move(design),
                       .own_rows = data_.own_rows.size(),
                       .lowest = is_lad ? -1 : model_.tau - 1,
                       .highest = is_lad ? 1 : model_.tau,
                       .l1 = model_.l1,
                       .l2 = model_.l2,
                       .spread = spread_,
                       .squares = std::move(squares)};
}

double RegressionProblem::first_weight() const {
  return model_.loss == Loss::squared ? 1 : 1 / spread_;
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
  // A coefficient is about spread / the size of its column. A tenth of that measures best.
  Array<double> weights(count);
  for (Index j = 0; j < count; ++j) {
    const double size = size_in_design(j) > 0 ? size_in_design(j) : 1;
    weights[j] = 0.1 * (model_.l1 * size / spread_ + model_.l2) / first_weight();
  }
  hints_.row_weights.emplace(copy, std::move(weights));
  hints_.copy = Hints::Copy{coefficients_, copy};
}

Fit RegressionProblem::read(Solution solution) const {
  const Communicator& communicator = data_.communicator;
  Result& result = solution.result;
  const ConstSpan own = result.blocks.at("coefficients");
  Fit fit{.summary = std::move(result.summary),
          .rows = data_.rows_given,
          .rows_dropped = data_.rows_dropped,
          .split = data_.split,
          .coefficients = {own.begin(), own.end()},
          .feature_names = data_.feature_names,
          .redundant_columns = std::move(solution.redundant[coefficients_])};
  double offset = sum(result.blocks.at("intercept")) - dot(means_, own);
  offset -= dot(data_.statistics.shifts, own);
  if (data_.split == Split::columns) {
    for (Index& column : fit.redundant_columns) column += data_.own_columns.begin;
    fit.redundant_columns = communicator.concatenate<Index>(fit.redundant_columns);
    fit.coefficients = communicator.concatenate(own);
    offset = communicator.sum(offset);
  }
  fit.intercept = model_.intercept ? centre_ + offset : 0;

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
