#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "cleave/functions.hpp"
#include "functions/block/decompositions.hpp"
#include "functions/matrices.hpp"
#include "functions/rounding.hpp"

namespace cleave::functions {
namespace {

Index order_of(Index size) { return std::llround(std::sqrt(size)); }

DenseMatrix as_square(ConstSpan z) { return reshaped(z, order_of(std::ssize(z))); }

/// (Z - Z') / 2
Numbers skew_part(ConstSpan z) {
  const Index order = order_of(std::ssize(z));
  Numbers skew(z.size());
  for (Index i = 0; i < order; ++i) {
    for (Index j = 0; j < order; ++j)
      skew[i * order + j] = (z[i * order + j] - z[j * order + i]) / 2;
  }
  return skew;
}

/// Replaces v by its symmetric part, with the eigenvalues clamped.
void clamp_eigenvalues(Span v, double lower, double upper) {
  Decomposition parts = eigendecomposition(as_square(v));
  for (double& x : parts.values) x = std::clamp(x, lower, upper);
  parts.multiply_out(v);
}

/// The conjugate is the indicator of the matrices whose symmetric part is negative semidefinite.
class PsdCone final : public Function {
 public:
  void check(Index size) const override {
    if (size > 0 && order_of(size) * order_of(size) == size) return;
    throw InputError(fmt::format("the block has {} numbers, but must hold a square matrix", size));
  }

  [[nodiscard]] double value(ConstSpan z) const override {
    return zero_if(negligible(norm(skew_part(z)), norm(z)) &&
                   negligible(-eigenvalues(as_square(z)).back(), norm(z)));
  }
  void prox(Span v, double /*step*/) const override { clamp_eigenvalues(v, 0, infinity); }
  [[nodiscard]] std::optional<double> conjugate(ConstSpan s) const override {
    return zero_if(negligible(eigenvalues(as_square(s)).front(), norm(s)));
  }
  void conjugate_prox(Span v, double /*step*/) const override {
    const Numbers skew = skew_part(v);
    clamp_eigenvalues(v, -infinity, 0);
    add_scaled(1, skew, v);
  }
};

}  // namespace

FunctionPtr psd_cone() { return std::make_shared<PsdCone>(); }

}  // namespace cleave::functions
