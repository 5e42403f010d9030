#pragma once

#include <cmath>

namespace cleave {

/// A number with about 32 digits: the unrounded sum high + low (Dekker, 1971). `high` alone is the
/// nearest double.
struct DoubleDouble {
  double high = 0;
  double low = 0;
};

/// a + b without error (Knuth's two-sum).
[[nodiscard]] inline DoubleDouble exact_sum(double a, double b) {
  const double sum = a + b;
  const double from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

/// a b without error. The rounded product is written as a fused one, so that no compiler can fuse
/// it with a later sum.
[[nodiscard]] inline DoubleDouble exact_product(double a, double b) {
  const double product = std::fma(a, b, 0.0);
  return {product, std::fma(a, b, -product)};
}

/// The error is 1e-32 of the larger operand, and not of the result.
[[nodiscard]] inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble sum = exact_sum(a.high, b.high);
  return exact_sum(sum.high, sum.low + (a.low + b.low));
}

[[nodiscard]] inline DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }
[[nodiscard]] inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

[[nodiscard]] inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble product = exact_product(a.high, b.high);
  const double low = product.low + (a.high * b.low + a.low * b.high);
  const double high = product.high + low;
  return {high, low - (high - product.high)};
}

[[nodiscard]] inline DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double quotient = a.high / b.high;
  return exact_sum(quotient, (a - b * DoubleDouble{quotient}).high / b.high);
}

}  // namespace cleave
