#include <algorithm>
#include <optional>

#include "cleave/functions.hpp"
#include "functions/block/decompositions.hpp"
#include "functions/matrices.hpp"
#include "functions/rounding.hpp"
#include "kernels/argument_checks.hpp"

namespace cleave::functions {
namespace {

/// Each formula is that of the l1 norm, applied to the singular values.
class NuclearNorm final : public Function {
 public:
  NuclearNorm(Index rows, double weight) : rows_(rows), weight_(weight) {}

  void check(Index size) const override {
    check_divisor("rows", rows_, size);
    check_number("weight", weight_, Rule::nonnegative);
  }

  [[nodiscard]] double value(ConstSpan z) const override {
    const Numbers values = singular_values(reshaped(z, rows_));
    return weight_ * sum(values);
  }
  void prox(Span v, double step) const override {
    map_singular_values(v, [&](double x) { return std::max(x - step * weight_, 0.0); });
  }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    const Numbers values = singular_values(reshaped(s, rows_));
    return zero_if(values.empty() || negligible(values.front() - weight_, weight_));
  }
  void conjugate_prox(Span v, double /*step*/) const override {
    map_singular_values(v, [&](double x) { return std::min(x, weight_); });
  }

 private:
  void map_singular_values(Span v, auto map) const {
    Decomposition parts = singular_decomposition(reshaped(v, rows_));
    for (double& x : parts.values) x = map(x);
    parts.multiply_out(v);
  }

  Index rows_;
  double weight_;
};

}  // namespace

FunctionPtr nuclear_norm(Index rows, double weight) {
  return std::make_shared<NuclearNorm>(rows, weight);
}

}  // namespace cleave::functions
