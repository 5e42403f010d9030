#include "models/regression/view.hpp"

namespace cleave::regression {
namespace {

/// Below this share of its diagonal entry, a pivot leaves the interior-point steps too few digits.
constexpr double least_sound_gram_pivot = 1e-5;

}  // namespace

RegressionView::RegressionView(const ScaledProblem& scaled_problem,
                               const RegressionForm& regression)
    : scaled(scaled_problem),
      form(scaled.form),
      model(regression),
      weights(scaled.rows.steps().first(regression.own_rows)),
      c(form.c.read().first(regression.own_rows)),
      total_rows(communicator().sum(regression.own_rows)),
      total_weight(communicator().sum(sum(weights))),
      ones_column(
          communicator().max(regression.design->has_ones()
                                 ? columns().global_index(regression.design->features().columns())
                                 : -1)),
      is_redundant(columns().global_size(), scaled.columns.factor().has_value()) {
  if (model.solves_whole)
    whole = std::make_shared<WholeSolver>(*model.design, columns(), model.squares);
  const std::optional<kernels::Cholesky>& factor = scaled.columns.factor();
  if (!factor) return;
  const std::vector<double> steps = columns().gather(scaled.columns.steps());
  double least_pivot = 1;
  for (Index k = 0; k < std::ssize(factor->kept); ++k) {
    is_redundant[factor->kept[k]] = false;
    least_pivot = std::min(least_pivot, square(factor->lower.row(k)[k]) * steps[factor->kept[k]]);
  }
  is_ill_conditioned = communicator().any(least_pivot < least_sound_gram_pivot);
}

Candidate candidate_at(const RegressionView& view, ConstSpan y) {
  Point point = Point::zero(view.form.layout, true);
  std::ranges::copy(y, point.y.write().begin());
  Array<double> s = view.form.complete(point);
  return {std::move(point), std::move(s)};
}

void set_copy_multipliers(const RegressionView& view, ConstSpan subgradient, Candidate& candidate) {
  if (view.form.layout.rows.global_size() == view.total_rows) return;
  const Span of_copy = candidate.point.lambda.write().subspan(view.model.own_rows);
  Array<double> taken(candidate.s.size(), 0.0);
  for (std::size_t j = 0; j < of_copy.size(); ++j)
    taken[j] = of_copy[j] = std::isnan(subgradient[j]) ? candidate.s[j] : subgradient[j];
  view.communicator().sum_each(Span(taken).first(view.columns().shared()));
  add_scaled(-1, taken, candidate.s);
}

}  // namespace cleave::regression
