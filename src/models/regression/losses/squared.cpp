#include "cleave/functions.hpp"
#include "models/regression/losses/loss_definition.hpp"

namespace cleave {
namespace {

class SquaredFormulas final : public LossFormulas {
 public:
  [[nodiscard]] double value(double x) const override { return x * x / 2; }
  [[nodiscard]] functions::Interval slopes() const override { return {}; }
  [[nodiscard]] double conjugate(double u) const override { return u * u / 2; }
  [[nodiscard]] Derivatives smoothed(double x, double /*mu*/) const override { return {x, 1}; }
};

}  // namespace

LossDefinition define_squared(const Model& model) {
  return {
      .formulas = std::make_shared<SquaredFormulas>(),
      .function = [](const Parameter& weights, const auto&) { return functions::squared(weights); },
      .curvature = 1,
      .knee = model.delta};
}

}  // namespace cleave
