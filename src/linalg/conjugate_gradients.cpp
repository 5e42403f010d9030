#include "linalg/conjugate_gradients.hpp"

#include <cmath>
#include <utility>

#include "kernels/spans.hpp"

namespace cleave::linalg {

ConjugateGradients::Outcome ConjugateGradients::run(Span residual, const Goal& goal) const {
  Array<double> z(residual.size());
  Array<double> image(residual.size());
  double size = precondition(residual, z);
  Outcome outcome{.first_size = size};
  const double enough = std::max(goal.size, goal.reduction * size);
  Array<double> direction = z;
  for (; size > enough && outcome.steps < goal.step_limit; ++outcome.steps) {
    // alpha = r.z / p' H p
    const double length = size / multiply(direction, image);
    if (!(length > 0 && std::isfinite(length))) break;
    advance(length, direction);
    add_scaled(-length, image, residual);
    // p = z + (r.z / the last r.z) p
    const double before = std::exchange(size, precondition(residual, z));
    for (std::size_t j = 0; j < z.size(); ++j) direction[j] = z[j] + size / before * direction[j];
  }
  outcome.last_size = size;
  return outcome;
}

}  // namespace cleave::linalg
