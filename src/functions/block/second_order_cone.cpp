#include <algorithm>
#include <optional>

#include "cleave/functions.hpp"
#include "functions/block/euclidean.hpp"

namespace cleave::functions {
namespace {

/// The conjugate is the indicator of the opposite cone.
class SecondOrderCone final : public Function {
 public:
  void check(Index size) const override {
    if (size == 0) throw InputError("the block is empty, but a cone needs at least 1 number");
  }

  [[nodiscard]] double value(ConstSpan z) const override {
    return zero_if(within_length(z.subspan(1), z[0]));
  }
  void prox(Span v, double /*step*/) const override {
    const Span tail = v.subspan(1);
    const double length = norm(tail);
    if (length <= v[0]) return;
    v[0] = std::max((v[0] + length) / 2, 0.0);
    limit_length(tail, v[0]);
  }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return zero_if(within_length(s.subspan(1), -s[0]));
  }
  void conjugate_prox(Span v, double step) const override {
    v[0] = -v[0];
    prox(v, step);
    v[0] = -v[0];
  }
};

}  // namespace

FunctionPtr second_order_cone() { return std::make_shared<SecondOrderCone>(); }

}  // namespace cleave::functions
