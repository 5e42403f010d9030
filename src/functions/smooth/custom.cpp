#include <fmt/core.h>

#include <functional>
#include <utility>

#include "cleave/functions.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::smooth {
namespace {

using namespace functions;

class CustomSmooth final : public SmoothFunction {
 public:
  CustomSmooth(std::function<double(ConstSpan)> value,
               std::function<void(ConstSpan, Span)> gradient, double lipschitz,
               double strong_convexity)
      : value_(std::move(value)),
        gradient_(std::move(gradient)),
        lipschitz_(lipschitz),
        strong_convexity_(strong_convexity) {}

  void check(Index /*size*/) const override {
    check_given("value", value_ != nullptr);
    check_given("gradient", gradient_ != nullptr);
    check_number("lipschitz", lipschitz_, Rule::nonnegative);
    check_number("strong_convexity", strong_convexity_, Rule::nonnegative);
    if (strong_convexity_ <= lipschitz_) return;
    throw InputError(fmt::format("strong_convexity is {}, but must be at most lipschitz, {}",
                                 strong_convexity_, lipschitz_));
  }
  [[nodiscard]] double lipschitz() const override { return lipschitz_; }
  [[nodiscard]] double strong_convexity() const override { return strong_convexity_; }

  [[nodiscard]] double value(ConstSpan z) const override { return value_(z); }
  void gradient(ConstSpan z, Span result) const override { gradient_(z, result); }

 private:
  std::function<double(ConstSpan)> value_;
  std::function<void(ConstSpan, Span)> gradient_;
  double lipschitz_;
  double strong_convexity_;
};

}  // namespace

SmoothPtr custom(std::function<double(ConstSpan)> value,
                 std::function<void(ConstSpan, Span)> gradient, double lipschitz,
                 double strong_convexity) {
  return std::make_shared<CustomSmooth>(std::move(value), std::move(gradient), lipschitz,
                                        strong_convexity);
}

}  // namespace cleave::smooth
