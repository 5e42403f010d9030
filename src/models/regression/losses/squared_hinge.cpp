#include "cleave/functions.hpp"
#include "models/regression/losses/loss_definition.hpp"

namespace cleave {
namespace {

class SquaredHingeFormulas final : public LossFormulas {
 public:
  [[nodiscard]] double value(double x) const override { return x > 0 ? x * x : 0; }
  [[nodiscard]] functions::Interval slopes() const override { return {0, infinity}; }
  [[nodiscard]] double conjugate(double u) const override { return u * u / 4; }
  /// The slope solves u / 2 - mu / u = x.
  [[nodiscard]] Derivatives smoothed(double x, double mu) const override {
    const double root = std::sqrt(x * x + 2 * mu);
    const double u = x > 0 ? x + root : 2 * mu / (root - x);
    return {u, u / root};
  }
  [[nodiscard]] double margin_goal() const override { return 1; }
};

}  // namespace

LossDefinition define_squared_hinge(const Model& /*model*/) {
  return {.formulas = std::make_shared<SquaredHingeFormulas>(),
          .function =
              [](const Parameter& weights, const Array<double>& labels) {
                return functions::squared_hinge(flipped(labels), weights);
              },
          .curvature = 1};
}

}  // namespace cleave
