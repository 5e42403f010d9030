#include "cleave/operator.hpp"

#include <fmt/core.h>

#include "cleave/operators.hpp"

namespace cleave {

void Operator::check() const {
  if (const double error = operators::adjoint_error(*this); error > 1e-6) {
    throw InputError(fmt::format(
        "u.(A x) and (A' u).x differ by {:.2g} of their size, so the adjoint is wrong", error));
  }
}

void Operator::sweep(ConstSpan in, const PanelStep& step, Span out) const {
  Array<double> between(size(panel_side()), 0.0);
  multiply(panel_side(), in, between);
  step(0, between);
  multiply(opposite(panel_side()), between, out);
}

bool Operator::multiply_squares(Side /*result*/, ConstSpan /*in*/, Span /*out*/) const {
  return false;
}

std::optional<DenseMatrix> Operator::gram(Side /*summed*/, ConstSpan /*weights*/) const {
  return {};
}

}  // namespace cleave
