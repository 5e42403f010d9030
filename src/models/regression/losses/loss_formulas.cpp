#include "models/regression/losses/loss_formulas.hpp"

#include <algorithm>

#include "functions/elementary.hpp"

namespace cleave {
namespace {

using functions::Interval;

class TwoSlopeFormulas final : public LossFormulas {
 public:
  TwoSlopeFormulas(Interval slopes, double margin_goal)
      : slopes_(slopes), margin_goal_(margin_goal) {}

  [[nodiscard]] double value(double x) const override {
    return std::max(slopes_.lower * x, slopes_.upper * x);
  }
  [[nodiscard]] Interval slopes() const override { return slopes_; }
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
  Interval slopes_;
  double margin_goal_;
};

class SquaredFormulas final : public LossFormulas {
 public:
  [[nodiscard]] double value(double x) const override { return x * x / 2; }
  [[nodiscard]] Interval slopes() const override { return {}; }
  [[nodiscard]] double conjugate(double u) const override { return u * u / 2; }
  [[nodiscard]] Derivatives smoothed(double x, double /*mu*/) const override { return {x, 1}; }
};

class HuberFormulas final : public LossFormulas {
 public:
  explicit HuberFormulas(double delta) : delta_(delta) {}

  [[nodiscard]] double value(double x) const override {
    const double inner = std::min(std::abs(x), delta_);
    return inner * (std::abs(x) - inner / 2);
  }
  [[nodiscard]] Interval slopes() const override { return {-delta_, delta_}; }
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

class LogisticFormulas final : public LossFormulas {
 public:
  [[nodiscard]] double value(double x) const override { return functions::softplus(x); }
  [[nodiscard]] Interval slopes() const override { return {0, 1}; }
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

class SquaredHingeFormulas final : public LossFormulas {
 public:
  [[nodiscard]] double value(double x) const override { return x > 0 ? x * x : 0; }
  [[nodiscard]] Interval slopes() const override { return {0, infinity}; }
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

std::shared_ptr<const LossFormulas> two_slope_formulas(Interval slopes, double margin_goal) {
  return std::make_shared<TwoSlopeFormulas>(slopes, margin_goal);
}
std::shared_ptr<const LossFormulas> squared_formulas() {
  return std::make_shared<SquaredFormulas>();
}
std::shared_ptr<const LossFormulas> huber_formulas(double delta) {
  return std::make_shared<HuberFormulas>(delta);
}
std::shared_ptr<const LossFormulas> logistic_formulas() {
  return std::make_shared<LogisticFormulas>();
}
std::shared_ptr<const LossFormulas> squared_hinge_formulas() {
  return std::make_shared<SquaredHingeFormulas>();
}

}  // namespace cleave
