#include "cleave/functions.hpp"
#include "models/regression/losses/loss_definition.hpp"

namespace cleave {
namespace {

class HuberFormulas final : public LossFormulas {
 public:
  explicit HuberFormulas(double delta) : delta_(delta) {}

  [[nodiscard]] double value(double x) const override {
    const double inner = std::min(std::abs(x), delta_);
    return inner * (std::abs(x) - inner / 2);
  }
  [[nodiscard]] functions::Interval slopes() const override { return {-delta_, delta_}; }
  [[nodiscard]] double conjugate(double u) const override { return u * u / 2; }

  /// With t = |u| / delta, the barrier is log(1 - t) + t, which makes the slope's equation a
  /// quadratic: z = t + a t / (1 - t), for z = |x| / delta and a = mu / delta^2.
  [[nodiscard]] Derivatives smoothed(double x, double mu) const override {
    const double z = std::abs(x) / delta_;
    const double a = mu / (delta_ * delta_);
    const double b = z + a - 1;
    const double root = std::hypot(b, 2 * std::sqrt(a));
    const double rest = b > 0 ? 2 * a / (b + root) : (root - b) / 2;  // 1 - t
    const double t = rest < 0.5 ? 1 - rest : 2 * z / (b + 2 + root);
    return {std::copysign(t * delta_, x), rest * rest / (rest * rest + a)};
  }

 private:
  double delta_;
};

}  // namespace

LossDefinition define_huber(const Model& model) {
  const double delta = model.delta;
  return {.formulas = std::make_shared<HuberFormulas>(delta),
          .function = [delta](const Parameter& weights,
                              const auto&) { return functions::huber(delta, weights); },
          .slope = delta,
          .curvature = 1,
          .knee = delta};
}

}  // namespace cleave
