#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

#include "cleave/functions.hpp"
#include "functions/block/water_level.hpp"
#include "functions/rounding.hpp"
#include "functions/vectors.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

Numbers magnitudes(ConstSpan v) {
  Numbers result = copy_of(v);
  for (double& x : result) x = std::abs(x);
  return result;
}

double sum_of_magnitudes(ConstSpan v) {
  double sum = 0;
  for (const double x : v) sum += std::abs(x);
  return sum;
}

class LinfNorm final : public Function {
 public:
  /// The weight is the radius of the conjugate's l1 ball, so messages call it `name`.
  LinfNorm(std::string_view name, double weight) : name_(name), weight_(weight) {}

  void check(Index /*size*/) const override { check_number(name_, weight_, Rule::nonnegative); }

  [[nodiscard]] double value(ConstSpan z) const override { return weight_ * largest_magnitude(z); }
  void prox(Span v, double step) const override {
    if (v.empty()) return;
    const double cap = std::max(water_level(magnitudes(v), step * weight_), 0.0);
    for (double& x : v) x = std::clamp(x, -cap, cap);
  }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return zero_if(negligible(sum_of_magnitudes(s) - weight_, weight_));
  }
  void conjugate_prox(Span v, double /*step*/) const override {
    if (sum_of_magnitudes(v) <= weight_) return;
    Numbers sizes = magnitudes(v);
    project_on_simplex(sizes, weight_);
    for (Index j = 0; j < std::ssize(v); ++j) v[j] = std::copysign(sizes[j], v[j]);
  }

 private:
  std::string_view name_;
  double weight_;
};

}  // namespace

FunctionPtr linf_norm(double weight) { return std::make_shared<LinfNorm>("weight", weight); }

FunctionPtr l1_ball(double radius) {
  return conjugate(std::make_shared<LinfNorm>("radius", radius));
}

}  // namespace cleave::functions
