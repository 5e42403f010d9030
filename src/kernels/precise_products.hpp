#pragma once

#include <vector>

#include "cleave/matrix.hpp"
#include "kernels/double_double.hpp"

/// Products with a stored matrix M in double-double arithmetic.
namespace cleave::kernels {

/// Sums of products, each with the sum of its terms' sizes. Its error is about 1e-32 of that.
struct PreciseSums {
  explicit PreciseSums(Index count) : high(count, 0.0), low(count, 0.0), terms(count, 0.0) {}

  [[nodiscard]] DoubleDouble operator[](Index k) const { return {high[k], low[k]}; }
  void set(Index k, DoubleDouble value) {
    high[k] = value.high;
    low[k] = value.low;
  }

  Array<double> high;
  Array<double> low;
  Array<double> terms;
};

/// M x, for the first entries of x.
[[nodiscard]] PreciseSums multiply_precisely(const Matrix& matrix, std::span<const DoubleDouble> x);

/// The first entries of `sums` += M' u
void add_transposed_precisely(const Matrix& matrix, ConstSpan u, PreciseSums& sums);

/// One plane rotation without square roots (Gentleman, 1973), on `count` entries that are stored as
/// their high and low parts: (x, r) <- (x - pivot r, cosine r + sine x).
struct Rotation {
  DoubleDouble pivot;
  DoubleDouble cosine;
  DoubleDouble sine;
  Index count;
};
void rotate(const Rotation& rotation, double* x_high, double* x_low, double* r_high, double* r_low);

}  // namespace cleave::kernels
