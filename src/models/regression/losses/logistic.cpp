#include "cleave/functions.hpp"
#include "functions/elementary.hpp"
#include "models/regression/losses/loss_definition.hpp"

namespace cleave {
namespace {

class LogisticFormulas final : public LossFormulas {
 public:
  [[nodiscard]] double value(double x) const override { return functions::softplus(x); }
  [[nodiscard]] functions::Interval slopes() const override { return {0, 1}; }
  [[nodiscard]] double conjugate(double u) const override {
    return functions::x_log_x(u) + (u < 1 ? (1 - u) * std::log1p(-u) : 0);
  }

  /// The slope is sigmoid(z), where z + 2 mu sinh(z) = x. That side is convex for z > 0, so
  /// Newton's method falls to the root from an upper bound.
  [[nodiscard]] Derivatives smoothed(double x, double mu) const override {
    const double size = std::abs(x);
    double z = size;
    double growth = std::exp(z);
    if (mu * growth > 1) {
      const double ratio = size / (2 * mu);
      const double bound = ratio + std::hypot(ratio, 1.0);  // exp(asinh(ratio))
      if (bound < growth) z = std::log(growth = bound);
    }
    double rate = 1;  // dx / dz
    for (int k = 0; k < functions::newton_step_limit; ++k) {
      rate = 1 + mu * (growth + 1 / growth);
      const double correction = (z + mu * (growth - 1 / growth) - size) / rate;
      z -= correction;
      const bool is_last = !(correction > functions::last_newton_correction);
      growth = is_last ? growth * (1 - correction) : std::exp(z);
      if (is_last) break;
    }
    const double lesser = 1 / (1 + growth);
    return {x > 0 ? 1 - lesser : lesser, lesser * (1 - lesser) / rate};
  }
};

}  // namespace

LossDefinition define_logistic(const Model& /*model*/) {
  return {.formulas = std::make_shared<LogisticFormulas>(),
          .function =
              [](const Parameter& weights, const Array<double>& labels) {
                return functions::logistic(flipped(labels), weights);
              },
          .curvature = 0.1};  // It is 0.25 at most, and far less on rows that are fitted well.
}

}  // namespace cleave
