#include "cleave/operator.hpp"

namespace cleave {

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
