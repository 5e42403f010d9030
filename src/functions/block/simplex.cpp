#include <algorithm>
#include <cmath>
#include <optional>

#include "cleave/functions.hpp"
#include "functions/block/water_level.hpp"
#include "functions/rounding.hpp"
#include "kernels/argument_checks.hpp"
#include "kernels/spans.hpp"

namespace cleave::functions {
namespace {

class Simplex final : public Function {
 public:
  explicit Simplex(double total) : total_(total) {}

  void check(Index size) const override {
    check_number("total", total_, Rule::positive);
    if (size == 0) throw InputError("the block is empty, but a simplex needs at least 1 number");
  }

  [[nodiscard]] double value(ConstSpan z) const override {
    const double excess = sum(z) - total_;
    return zero_if(negligible(std::abs(excess), total_) &&
                   negligible(-std::ranges::min(z), total_));
  }
  void prox(Span v, double /*step*/) const override { project_on_simplex(v, total_); }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return total_ * std::ranges::max(s);
  }
  void conjugate_prox(Span v, double step) const override {
    const double level = water_level(v, step * total_);
    for (double& x : v) x = std::min(x, level);
  }

 private:
  double total_;
};

}  // namespace

FunctionPtr simplex(double total) { return std::make_shared<Simplex>(total); }

}  // namespace cleave::functions
