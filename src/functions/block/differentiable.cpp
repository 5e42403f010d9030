#include <functional>
#include <utility>

#include "cleave/functions.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/quasi_newton.hpp"
#include "kernels/spans.hpp"

namespace cleave::functions {
namespace {

class Differentiable final : public Function {
 public:
  explicit Differentiable(SmoothPtr smooth) : smooth_(std::move(smooth)) {}

  void check(Index size) const override {
    check_given("the smooth function", smooth_ != nullptr);
    smooth_->check(size);
  }
  [[nodiscard]] double strong_convexity() const override { return smooth_->strong_convexity(); }
  [[nodiscard]] double value(ConstSpan z) const override { return smooth_->value(z); }

  void prox(Span v, double step) const override {
    // The search for a ray takes such a step to find the domain, which is the whole space.
    if (step < 1e-25) return;
    const auto evaluate = [&](ConstSpan z, Span descent) {
      std::ranges::fill(descent, 0);
      smooth_->gradient(z, descent);
      return smooth_->value(z) + sum_over({0, std::ssize(z)}, [&](Index j) {
               descent[j] = (v[j] - z[j]) / step - descent[j];
               return square(z[j] - v[j]) / (2 * step);
             });
    };
    const auto guess = [step](Span values) {
      for (double& value : values) value *= step;
    };
    Array<double> unused(v.size());
    const double warm = last_.size() == v.size() ? evaluate(last_, unused) : infinity;
    if (!std::isfinite(warm) || smooth_->value(v) < warm) last_.assign(v.begin(), v.end());
    // The methods need an exact prox, so this goes on to the level of rounding.
    kernels::minimise({evaluate, guess, 0, 1000}, last_);
    std::ranges::copy(last_, v.begin());
  }

 private:
  SmoothPtr smooth_;
  mutable Array<double> last_;
};

}  // namespace

FunctionPtr differentiable(const SmoothPtr& smooth) {
  return std::make_shared<Differentiable>(smooth);
}

FunctionPtr differentiable(std::function<double(ConstSpan)> value,
                           std::function<void(ConstSpan, Span)> gradient) {
  constexpr double unused_lipschitz = 1;
  return differentiable(smooth::custom(std::move(value), std::move(gradient), unused_lipschitz));
}

}  // namespace cleave::functions
