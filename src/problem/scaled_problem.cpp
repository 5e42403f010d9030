#include "problem/scaled_problem.hpp"

namespace cleave {

double ScaledProblem::step_y(Index first, ConstSpan from, double step, Span direction) const {
  if (!columns.is_diagonal()) {
    const double squared_length = columns.precondition(first, direction);
    for (Index i = 0; i < std::ssize(from); ++i) direction[i] = from[i] + step * direction[i];
    return square(step) * squared_length;
  }
  const auto step_of = [step, steps = columns.steps()](Index j) { return step * steps[j]; };
  for (Index i = 0; i < std::ssize(from); ++i) {
    direction[i] = from[i] + step_of(first + i) * direction[i];
  }
  form.g.prox(first, direction, step_of);
  return columns.squared_distance(first, direction, from);
}

void ScaledProblem::step_v(Index first, ConstSpan from, double step, Span direction) const {
  const auto step_of = [step, steps = rows.steps()](Index i) { return step / steps[i]; };
  for (Index i = 0; i < std::ssize(from); ++i) {
    direction[i] = from[i] + step_of(first + i) * direction[i];
  }
  form.h.prox(first, direction, step_of);
}

}  // namespace cleave
