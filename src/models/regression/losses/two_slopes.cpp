#include "cleave/functions.hpp"
#include "models/regression/losses/loss_definition.hpp"

namespace cleave {
namespace {

class TwoSlopeFormulas final : public LossFormulas {
 public:
  TwoSlopeFormulas(functions::Interval slopes, double margin_goal)
      : slopes_(slopes), margin_goal_(margin_goal) {}

  [[nodiscard]] double value(double x) const override {
    return std::max(slopes_.lower * x, slopes_.upper * x);
  }
  [[nodiscard]] functions::Interval slopes() const override { return slopes_; }
  [[nodiscard]] double conjugate(double /*u*/) const override { return 0; }
  [[nodiscard]] Derivatives smoothed(double x, double mu) const override {
    if (slopes_.lower == 0) return smoothed_kink(slopes_, x, mu);
    // The barrier is tilted so that the slope is 0 at 0. Otherwise it would push light rows far
    // off.
    const auto [lower, upper] = slopes_;
    Derivatives found = smoothed_kink(slopes_, x + mu / upper + mu / lower, mu);
    // Near 0 that shift has cost the slope its digits, and its equation gives them back.
    if (const double u = found.slope; std::abs(u) < std::min(-lower, upper) / 2)
      found.slope = x / mu / (1 / (upper * (upper - u)) + 1 / (lower * (lower - u)));
    return found;
  }
  [[nodiscard]] double margin_goal() const override { return margin_goal_; }

 private:
  functions::Interval slopes_;
  double margin_goal_;
};

}  // namespace

LossDefinition define_lad(const Model& /*model*/) {
  return {.formulas = std::make_shared<TwoSlopeFormulas>(functions::Interval{-1, 1}, 0),
          .function = [](const Parameter& weights, const auto&) { return functions::l1(weights); },
          .is_smooth = false,
          .slope = 1};
}

LossDefinition define_quantile(const Model& model) {
  const double tau = model.tau;
  return {.formulas = std::make_shared<TwoSlopeFormulas>(functions::Interval{tau - 1, tau}, 0),
          .function = [tau](const Parameter& weights,
                            const auto&) { return functions::pinball(tau, weights); },
          .is_smooth = false,
          .slope = 1,
          .centre_level = tau};
}

LossDefinition define_hinge(const Model& /*model*/) {
  return {.formulas = std::make_shared<TwoSlopeFormulas>(functions::Interval{0, 1}, 1),
          .function =
              [](const Parameter& weights, const Array<double>& labels) {
                return functions::shift(functions::hinge(flipped(labels), weights), labels);
              },
          .is_smooth = false,
          .slope = 1};
}

}  // namespace cleave
