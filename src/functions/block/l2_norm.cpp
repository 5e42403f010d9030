#include <optional>
#include <string_view>

#include "cleave/functions.hpp"
#include "functions/block/euclidean.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

class L2Norm final : public Function {
 public:
  /// The weight is the radius of the conjugate's ball, so messages call it `name`.
  L2Norm(std::string_view name, double weight) : name_(name), weight_(weight) {}

  void check(Index /*size*/) const override { check_number(name_, weight_, Rule::nonnegative); }

  [[nodiscard]] double value(ConstSpan z) const override { return weight_ * norm(z); }
  void prox(Span v, double step) const override { shorten(v, step * weight_); }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return zero_if(within_length(s, weight_));
  }
  void conjugate_prox(Span v, double /*step*/) const override { limit_length(v, weight_); }

 private:
  std::string_view name_;
  double weight_;
};

}  // namespace

FunctionPtr l2_norm(double weight) { return std::make_shared<L2Norm>("weight", weight); }

FunctionPtr l2_ball(double radius) { return conjugate(std::make_shared<L2Norm>("radius", radius)); }

}  // namespace cleave::functions
