#include <functional>
#include <utility>

#include "cleave/functions.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

class Custom final : public Function {
 public:
  Custom(std::function<double(ConstSpan)> value, std::function<void(Span, double)> prox,
         double strong_convexity)
      : value_(std::move(value)), prox_(std::move(prox)), strong_convexity_(strong_convexity) {}

  void check(Index /*size*/) const override {
    check_given("value", value_ != nullptr);
    check_given("prox", prox_ != nullptr);
    check_number("strong_convexity", strong_convexity_, Rule::nonnegative);
  }
  [[nodiscard]] double strong_convexity() const override { return strong_convexity_; }

  [[nodiscard]] double value(ConstSpan z) const override { return value_(z); }
  void prox(Span v, double step) const override { prox_(v, step); }

 private:
  std::function<double(ConstSpan)> value_;
  std::function<void(Span, double)> prox_;
  double strong_convexity_;
};

}  // namespace

FunctionPtr custom(std::function<double(ConstSpan)> value, std::function<void(Span, double)> prox,
                   double strong_convexity) {
  return std::make_shared<Custom>(std::move(value), std::move(prox), strong_convexity);
}

}  // namespace cleave::functions
