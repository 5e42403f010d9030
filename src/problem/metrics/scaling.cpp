#include "problem/metrics/scaling.hpp"

#include <cmath>
#include <utility>

#include "methods/plan.hpp"
#include "problem/metrics/block_values.hpp"
#include "problem/metrics/column_metric.hpp"
#include "problem/metrics/equilibration.hpp"
#include "problem/metrics/gram_factor.hpp"
#include "problem/metrics/gram_matrix.hpp"
#include "problem/metrics/norm.hpp"

namespace cleave {
namespace {

/// Collective. Whether no column has a function.
bool is_free(const StandardForm& form) {
  Array<double> lowest(form.g.size());
  Array<double> highest(form.g.size());
  form.g.slopes(0, lowest, highest);
  const auto is_zero = [](double slope) { return slope == 0; };
  return form.communicator().all(form.smooth.empty() && std::ranges::all_of(lowest, is_zero) &&
                                 std::ranges::all_of(highest, is_zero));
}

/// Collective.
MetricKind choose_metric(const StandardForm& form, Method method) {
  const Index rows = form.layout.rows.global_size();
  const Index columns = form.layout.columns.global_size();
  if (form.layout.has_lead) return MetricKind::diagonal;
  if (columns <= rows && gram_fits(columns, form.b.cost()) && is_free(form))
    return MetricKind::column_gram;
  if (!alternates(method) && gram_fits(rows, form.b.cost())) return MetricKind::row_gram;
  return MetricKind::diagonal;
}

ScaledProblem scale_by_column_gram(StandardForm& form, Array<double> weights, const Hints& hints,
                                   const Options& options) {
  // The polish needs no more than a fair metric. The iteration's dual bound wants the exact one.
  std::optional<ColumnMetric> columns;
  if (options.polish && hints.regression)
    columns = sampled_column_metric(form, weights, *hints.regression);
  if (!columns) {
    columns = exact_column_metric(
        form, weights, place_values(form.layout, Side::columns, hints.column_squares, 0));
  }
  return {form, std::move(columns->metric), Metric(form.layout.rows, std::move(weights)),
          columns->norm};
}

Array<double> reciprocals(ConstSpan squares) {
  Array<double> steps(squares.size());
  std::ranges::transform(squares, steps.begin(), [](double x) { return x > 0 ? 1 / x : 1; });
  return steps;
}

void use_row_gram(ScaledProblem& scaled) {
  const Space& space = scaled.rows.space();
  DenseMatrix gram = gram_matrix(scaled.form.b, Side::columns, scaled.columns.steps());
  Array<double> slack_steps(space.size(), 0.0);
  for (const Layout::Place& place : scaled.form.layout.blocks) {
    if (place.side == Side::columns) continue;
    for (Index i = place.range.begin; i < place.range.end; ++i)
      slack_steps[i] = 1 / scaled.rows.steps()[i];
  }
  const std::vector<double> all_slack_steps = space.gather(slack_steps);
  for (Index i = 0; i < gram.rows; ++i) gram.row(i)[i] += all_slack_steps[i];
  scaled.rows.set_factor(factor_with_ridge(space.communicator(), std::move(gram)));
}

void measure_norms(ScaledProblem& scaled, double accuracy, double margin) {
  const auto measure = [&](bool of_lead) {
    const double estimate = estimate_norm(scaled, {scaled.form.layout.lead, of_lead}, accuracy);
    return estimate > 0 ? margin * estimate : 1;
  };
  scaled.norm = measure(false);
  if (scaled.form.layout.has_lead) scaled.lead_norm = measure(true);
}

/// Collective. If the problem is just two blocks of the column space: this rank's part of the
/// first.
std::optional<Range> first_of_two_blocks(const StandardForm& form) {
  const Space& space = form.layout.columns;
  const Communicator& communicator = form.communicator();
  Index count = 0;
  bool has_slack = false;
  Range first;
  for (const Layout::Place& place : form.layout.blocks) {
    if (place.range.empty()) continue;
    has_slack = has_slack || place.side == Side::rows;
    if (space.counted().contains(place.range.begin)) ++count;
    if (space.global_index(place.range.begin) == 0) first = place.range;
  }
  if (communicator.any(has_slack) || communicator.sum(count) != 2) return {};
  return first;
}

ScaledProblem unscaled(StandardForm& form) {
  return {form, Metric(form.layout.columns, Array<double>(form.g.size(), 1.0)),
          Metric(form.layout.rows, Array<double>(form.h.size(), 1.0))};
}

ScaledProblem scale_by_structure(StandardForm& form, const FusedModel& structure, Method method) {
  // The fused step reads no metric, and the two would take as much memory as its iterate.
  ScaledProblem scaled =
      method == Method::automatic
          ? ScaledProblem{form, Metric(form.layout.columns, {}), Metric(form.layout.rows, {})}
          : unscaled(form);
  scaled.structure = &structure;
  scaled.norm = structure.norm;
  return scaled;
}

ScaledProblem scale_as_published(StandardForm& form) {
  constexpr double accuracy = 1e-12;
  ScaledProblem scaled = unscaled(form);
  const std::optional<Range> first = first_of_two_blocks(form);
  if (!first || form.layout.has_lead) {
    measure_norms(scaled, accuracy, 1);
    return scaled;
  }
  // (3.5) gives each of two blocks a step from its own norm.
  const auto step_for = [&](bool is_first) {
    const double norm = estimate_norm(scaled, {*first, is_first}, accuracy);
    return norm > 0 ? 1 / square(norm) : 1;
  };
  Array<double> steps(form.g.size(), step_for(false));
  std::ranges::fill(slice(Span(steps), *first), step_for(true));
  scaled.columns = Metric(form.layout.columns, std::move(steps));
  return scaled;
}

}  // namespace

bool gram_fits(Index order, Index cost) {
  return order <= largest_gram_order && order * order <= 8 * cost + 1'000'000;
}

ScaledProblem scale(StandardForm& form, const Hints& hints, const Options& options) {
  if (hints.structure != nullptr) return scale_by_structure(form, *hints.structure, options.method);
  if (options.as_published) return scale_as_published(form);
  const MetricKind kind = hints.metric ? *hints.metric : choose_metric(form, options.method);
  // Scaling the rows would spoil a model's own weights, or a leading block's orthogonality.
  Array<double> row_steps =
      !hints.row_weights && !form.layout.has_lead
          ? equilibrated_row_steps(form)
          : place_values(form.layout, Side::rows,
                         hints.row_weights.value_or(std::map<BlockId, Parameter>()), 1);
  if (kind == MetricKind::column_gram)
    return scale_by_column_gram(form, std::move(row_steps), hints, options);

  Array<double> column_steps = hints.regression ? reciprocals(hints.regression->squares)
                                                : unit_steps(form, Side::columns, row_steps);
  ScaledProblem scaled{form, Metric(form.layout.columns, std::move(column_steps)),
                       Metric(form.layout.rows, std::move(row_steps))};
  if (kind == MetricKind::row_gram) {
    use_row_gram(scaled);
  } else {
    scaled.norm = 0;
    if (!hints.regression || (options.method != Method::automatic && !hints.by_consensus))
      complete_norms(scaled);
  }
  return scaled;
}

void complete_norms(ScaledProblem& scaled) {
  if (scaled.norm == 0) measure_norms(scaled, 3e-3, 1.01);
}

std::string_view describe_metrics(const ScaledProblem& scaled) {
  if (!scaled.columns.is_diagonal()) return "in the metric of the columns' Gram matrix";
  return scaled.rows.is_diagonal() ? "in a diagonal metric"
                                   : "in the metric of the rows' Gram matrix";
}

}  // namespace cleave
