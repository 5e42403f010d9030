#include "problem/scaled_problem.hpp"

namespace cleave {
namespace {

template <class StepOf>
void descend(const Terms& terms, Index first, ConstSpan from, Span direction,
             const StepOf& step_of) {
  for (Index i = 0; i < std::ssize(from); ++i)
    direction[i] = from[i] + step_of(first + i) * direction[i];
  terms.prox(first, direction, step_of);
}

}  // namespace

double ScaledProblem::step_y(Index first, ConstSpan from, double step, Span direction,
                             double smooth_share) const {
  if (!columns.is_diagonal()) {
    const double squared_length = columns.precondition(first, direction);
    for (Index i = 0; i < std::ssize(from); ++i) direction[i] = from[i] + step * direction[i];
    return square(step) * squared_length;
  }
  const ConstSpan steps = columns.steps();
  if (joint_g != nullptr) {
    for (Index i = 0; i < std::ssize(from); ++i) direction[i] = from[i] + step * direction[i];
    joint_g->prox(direction, step);
  } else if (form.smooth.empty()) {
    descend(form.g, first, from, direction, [=](Index j) { return step * steps[j]; });
  } else {
    descend(form.g, first, from, direction, [=, lipschitz = form.smooth.lipschitz()](Index j) {
      return 1 / (1 / (step * steps[j]) + smooth_share * lipschitz[j]);
    });
  }
  return columns.squared_distance(first, direction, from);
}

void ScaledProblem::step_v(Index first, ConstSpan from, double step, Span direction) const {
  descend(form.h, first, from, direction,
          [step, steps = rows.steps()](Index i) { return step / steps[i]; });
}

}  // namespace cleave
