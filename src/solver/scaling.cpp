#include "solver/scaling.hpp"

#include <cmath>
#include <utility>

#include "solver/block_values.hpp"
#include "solver/gram_factor.hpp"
#include "solver/gram_matrix.hpp"
#include "solver/norm.hpp"

namespace cleave {
namespace {

constexpr Index largest_gram_order = 3000;

double reciprocal(double square_sum) { return square_sum > 0 ? 1 / square_sum : 1; }

/// Gives all entries of a function that is not separable the smallest of their steps.
void level_groups(const Terms& terms, Span steps) {
  for (const Terms::Term& term : terms.list()) {
    const Span group = slice(steps, term.range);
    if (term.separable == nullptr) std::ranges::fill(group, std::ranges::min(group));
  }
}

/// The steps on one side that give each of its lines unit length, under the other side's steps.
Array<double> unit_steps(StandardForm& form, Side side, ConstSpan other_steps) {
  Array<double> steps(form.b.space(side).size());
  if (!form.b.multiply_squares(side, other_steps, steps)) std::ranges::fill(steps, 1);
  std::ranges::transform(steps, steps.begin(), reciprocal);
  level_groups(side == Side::rows ? form.h : form.g, steps);
  return steps;
}

ScaledProblem scale_by_column_gram(StandardForm& form, Array<double> weights, const Hints& hints) {
  const Space& space = form.layout.columns;
  DenseMatrix gram = gram_matrix(form.b, Side::rows, weights);
  Array<double> steps(space.size());
  for (Index j = 0; j < space.size(); ++j) {
    steps[j] = reciprocal(gram.row(space.global_index(j))[space.global_index(j)]);
  }
  Metric columns(space, std::move(steps));
  const Array<double> squares = place_values(form.layout, Side::columns, hints.column_squares, 0);
  columns.set_factor(factor_columns(form.b, std::move(gram), weights, squares));
  return {form, std::move(columns), Metric(form.layout.rows, std::move(weights))};
}

void use_row_gram(ScaledProblem& scaled) {
  const Space& space = scaled.rows.space();
  DenseMatrix gram = gram_matrix(scaled.form.b, Side::columns, scaled.columns.steps());
  const std::vector<double> slack_weights = space.gather(scaled.rows.steps());
  for (Index i = 0; i < gram.rows; ++i) gram.row(i)[i] += 1 / slack_weights[i];
  scaled.rows.set_factor(factor_with_ridge(space.communicator(), std::move(gram)));
}

}  // namespace

bool gram_fits(Index order, Index cost) {
  return order <= largest_gram_order && order * order <= 8 * cost + 1'000'000;
}

ScaledProblem scale(StandardForm& form, MetricKind kind, const Hints& hints) {
  Array<double> row_steps = place_values(form.layout, Side::rows, hints.row_weights, 1);
  if (kind == MetricKind::column_gram)
    return scale_by_column_gram(form, std::move(row_steps), hints);

  Array<double> column_steps = unit_steps(form, Side::columns, row_steps);
  ScaledProblem scaled{form, Metric(form.layout.columns, std::move(column_steps)),
                       Metric(form.layout.rows, std::move(row_steps))};
  if (kind == MetricKind::row_gram) {
    use_row_gram(scaled);
  } else {
    const double estimate = estimate_norm(scaled, 3e-3);
    scaled.norm = estimate > 0 ? 1.01 * estimate : 1;
  }
  return scaled;
}

std::string_view describe_metrics(const ScaledProblem& scaled) {
  if (!scaled.columns.is_diagonal()) return "in the metric of the columns' Gram matrix";
  return scaled.rows.is_diagonal() ? "in a diagonal metric" : "in the metric of the rows' Gram matrix";
}

}  // namespace cleave
