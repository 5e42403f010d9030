#include "problem/metrics/norm.hpp"

#include <cmath>
#include <utility>

#include "kernels/scatter.hpp"
#include "linalg/lanczos.hpp"

namespace cleave {
namespace {

/// out = B' S B y. Returns y' B' S B y.
double apply_normal(const ScaledProblem& scaled, ConstSpan y, Span out) {
  Coupling& b = scaled.form.b;
  double product = 0;
  const auto weigh = [&](Index first, Span rows) {
    product += scaled.rows.precondition(first, rows);
  };
  if (scaled.rows.is_diagonal()) {
    b.sweep(y, weigh, out);
  } else {
    Array<double> rows(scaled.rows.space().size());
    b.multiply(Side::rows, y, rows);
    weigh(0, rows);
    b.multiply(Side::columns, rows, out);
  }
  return scaled.form.communicator().sum(product);
}

}  // namespace

double estimate_norm(const ScaledProblem& scaled, ColumnChoice columns, double accuracy) {
  const Space& space = scaled.columns.space();
  // Not quite centred, so that it has a part along the constant vector too.
  constexpr double middle = 0.4;
  Array<double> start(space.size());
  for (Index j = 0; j < space.size(); ++j)
    start[j] = (scatter(space.global_index(j)) - middle) / std::sqrt(scaled.columns.steps()[j]);
  const linalg::Lanczos lanczos{
      .multiply = [&](ConstSpan p, Span image) { return apply_normal(scaled, p, image); },
      .precondition =
          [&](Span q, Span p) {
            columns.zero_the_others(q);
            std::ranges::copy(q, p.begin());
            return space.communicator().sum(scaled.columns.precondition(0, p));
          }};
  return std::sqrt(lanczos.largest_eigenvalue(space.communicator(), std::move(start), accuracy));
}

double stretch(const ScaledProblem& scaled, ConstSpan y, ConstSpan from) {
  Array<double> direction = combination(y, -1, from);
  ColumnChoice{scaled.form.layout.lead}.zero_the_others(direction);
  const double squared_length = scaled.columns.squared_norm(direction);
  if (!(squared_length > 0)) return 0;
  Array<double> unused(y.size());
  return std::sqrt(apply_normal(scaled, direction, unused) / squared_length);
}

}  // namespace cleave
