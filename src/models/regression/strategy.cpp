#include "models/regression/strategy.hpp"

#include "methods/plan.hpp"
#include "models/regression/losses/loss_definition.hpp"
#include "models/regression/response.hpp"

namespace cleave {
namespace {

/// With more rows than this, the finish finds the columns that an l1 penalty keeps sooner than the
/// rows' Gram matrix is formed.
constexpr Index rows_for_column_screening = 200;
/// A shard holds five matrices, so their order may be only half that of a lone one.
constexpr Index largest_shard_order = largest_gram_order / 2;

MetricKind metric_for_model(const RegressionData& data, const Model& model,
                            const Options& options) {
  // Newton's method and the consensus iteration have metrics of their own.
  const bool needs_none = data.by_consensus || (options.polish && definition_of(model).is_smooth);
  if (needs_none && is_penalised(model)) return MetricKind::diagonal;

  // With no penalty the dual bound needs a projection that only a Gram matrix makes cheap, so that
  // is worth as much as if the data were dense.
  const Index cost = is_penalised(model) ? data.entries : data.rows * data.columns;
  // Its factor also tells the finish which of too many free columns to do without.
  const bool prefers_columns =
      data.columns <= data.rows || ((options.polish || needs_none) && !is_penalised(model));
  if (prefers_columns && gram_fits(data.columns, cost)) return MetricKind::column_gram;

  const bool screens_columns =
      options.polish && model.l1 > 0 && data.rows > rows_for_column_screening;
  const bool allows_rows = !screens_columns && !data.by_consensus && !alternates(options.method);
  if (data.rows < data.columns && allows_rows && gram_fits(data.rows, cost))
    return MetricKind::row_gram;
  return MetricKind::diagonal;
}

bool solves_whole(const RegressionData& data, const Model& model, const Options& options) {
  if (data.factors) return true;
  // Under a penalty, first-order steps and screening get by without any factorisation of all
  // columns.
  return !is_penalised(model) && data.split == Split::rows && !data.by_consensus &&
         data.columns <= data.rows &&
         metric_for_model(data, model, options) == MetricKind::diagonal;
}

}  // namespace

Strategy choose_strategy(const RegressionData& data, const Model& model, const Options& options) {
  if (options.as_published) return {.is_centred = false, .finishes = false};
  if (solves_whole(data, model, options)) {
    // A finish that goes first needs no metric.
    const bool iterates = !options.polish || options.method != Method::automatic;
    return {.is_centred = model.intercept,
            .solves_whole = true,
            .metric_by_solver = iterates && !is_penalised(model),
            .finishes = options.polish,
            .may_start_cold = !iterates};
  }
  const Index order = data.columns + (model.intercept ? 1 : 0);
  return {
      .is_centred = model.intercept,
      .metric = metric_for_model(data, model, options),
      // A finish needs only a fair metric. The iteration's own bound, and a copy, need it exact.
      .samples_metric = options.polish && !is_penalised(model),
      .by_consensus = data.by_consensus,
      .shards_use_gram = order <= largest_shard_order && gram_fits(order, data.entries),
      .finishes = options.polish,
      // A user who names a scheme wants to see it run.
      .may_start_cold = options.method == Method::automatic && !data.by_consensus};
}

}  // namespace cleave
