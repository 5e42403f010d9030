#include "problem/metrics/equilibration.hpp"

#include <cmath>

namespace cleave {

Array<double> unit_steps(StandardForm& form, Side side, ConstSpan other_steps) {
  Array<double> steps(form.b.space(side).size());
  if (!form.b.multiply_squares(side, other_steps, steps)) std::ranges::fill(steps, 1);
  for (const Terms::Term& term : (side == Side::rows ? form.h : form.g).list()) {
    const Span group = slice(Span(steps), term.range);
    if (term.separable == nullptr) std::ranges::fill(group, std::ranges::max(group));
  }
  for (double& step : steps) step = step > 0 ? 1 / step : 1;
  return steps;
}

Array<double> equilibrated_row_steps(StandardForm& form) {
  // Ruiz's iteration in the 2-norm: both sides go half-way to unit length, on a log scale.
  BySide<Array<double>> steps = {Array<double>(form.layout.rows.size(), 1.0),
                                 Array<double>(form.layout.columns.size(), 1.0)};
  constexpr int passes = 10;  // Each halves the imbalance that is left.
  for (int pass = 0; pass < passes; ++pass) {
    const BySide<Array<double>> unit = {unit_steps(form, Side::rows, steps.columns),
                                        unit_steps(form, Side::columns, steps.rows)};
    for (const Side side : {Side::rows, Side::columns}) {
      std::ranges::transform(steps[side], unit[side], steps[side].begin(),
                             [](double now, double goal) { return std::sqrt(now * goal); });
    }
  }
  return std::move(steps.rows);
}

}  // namespace cleave
