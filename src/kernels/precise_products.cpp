// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/precise_products.cpp"
#include "kernels/precise_products.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>

#include "parallel/activity.hpp"

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {

// The loops are plain, and take fused multiply-adds and vectors from the instruction set.

/// (high, low) += a (x_high + x_low), and terms += its size
HWY_INLINE void add_product(double a, double x_high, double x_low, double& high, double& low,
                            double& terms) {
  const DoubleDouble product = exact_product(a, x_high);
  const DoubleDouble sum =
      DoubleDouble{high, low} + DoubleDouble{product.high, product.low + a * x_low};
  high = sum.high;
  low = sum.low;
  terms += std::abs(product.high);
}

void precise_dense_rows(const DenseMatrix& matrix, const DoubleDouble* x, PreciseSums& sums) {
  // A sum is a chain of dependent steps, so several rows go side by side.
  constexpr Index together = 16;
  const Index width = matrix.columns;
  for (Index first = 0; first < matrix.rows; first += together) {
    const Index count = std::min(together, matrix.rows - first);
    const double* rows = matrix.values.data() + first * width;
    std::array<double, together> cells{};
    std::array<double, together> high{};
    std::array<double, together> low{};
    std::array<double, together> terms{};
    for (Index j = 0; j < width; ++j) {
      for (Index i = 0; i < count; ++i) cells[i] = rows[i * width + j];
      const double x_high = x[j].high;
      const double x_low = x[j].low;
#pragma omp simd
      for (Index i = 0; i < together; ++i)
        add_product(cells[i], x_high, x_low, high[i], low[i], terms[i]);
    }
    std::copy_n(high.begin(), count, &sums.high[first]);
    std::copy_n(low.begin(), count, &sums.low[first]);
    std::copy_n(terms.begin(), count, &sums.terms[first]);
  }
}

void precise_sparse_rows(const SparseMatrix& matrix, const DoubleDouble* x, PreciseSums& sums) {
  for (Index i = 0; i < matrix.rows; ++i) {
    for (Index k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
      const DoubleDouble factor = x[matrix.indices[k]];
      add_product(matrix.values[k], factor.high, factor.low, sums.high[i], sums.low[i],
                  sums.terms[i]);
    }
  }
}

void precise_dense_columns(const DenseMatrix& matrix, ConstSpan u, PreciseSums& sums) {
  double* high = sums.high.data();
  double* low = sums.low.data();
  double* terms = sums.terms.data();
  const Index width = matrix.columns;
  for (Index i = 0; i < matrix.rows; ++i) {
    const double factor = u[i];
    if (factor == 0) continue;
    const double* row = matrix.values.data() + i * width;
#pragma omp simd
    for (Index j = 0; j < width; ++j) add_product(row[j], factor, 0, high[j], low[j], terms[j]);
  }
}

void precise_sparse_columns(const SparseMatrix& matrix, ConstSpan u, PreciseSums& sums) {
  for (Index i = 0; i < matrix.rows; ++i) {
    if (u[i] == 0) continue;
    for (Index k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
      const Index j = matrix.indices[k];
      add_product(matrix.values[k], u[i], 0, sums.high[j], sums.low[j], sums.terms[j]);
    }
  }
}

HWY_INLINE void rotate_entry(const Rotation& rotation, double& x_high, double& x_low,
                             double& r_high, double& r_low) {
  const DoubleDouble x{x_high, x_low};
  const DoubleDouble r{r_high, r_low};
  const DoubleDouble new_x = x - rotation.pivot * r;
  const DoubleDouble new_r = rotation.cosine * r + rotation.sine * x;
  x_high = new_x.high;
  x_low = new_x.low;
  r_high = new_r.high;
  r_low = new_r.low;
}

void precise_rotation(Rotation rotation, double* x_high, double* x_low, double* r_high,
                      double* r_low) {
  const Index count = rotation.count;
#pragma omp simd
  for (Index k = 0; k < count; ++k)
    rotate_entry(rotation, x_high[k], x_low[k], r_high[k], r_low[k]);
}

}  // namespace cleave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cleave::kernels {

HWY_EXPORT(precise_dense_rows);
HWY_EXPORT(precise_sparse_rows);
HWY_EXPORT(precise_dense_columns);
HWY_EXPORT(precise_sparse_columns);
HWY_EXPORT(precise_rotation);

PreciseSums multiply_precisely(const Matrix& matrix, std::span<const DoubleDouble> x) {
  const Timed timed(Activity::kernels);
  PreciseSums sums(row_count(matrix));
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    HWY_DYNAMIC_DISPATCH(precise_dense_rows)(*dense, x.data(), sums);
  } else {
    HWY_DYNAMIC_DISPATCH(precise_sparse_rows)(std::get<SparseMatrix>(matrix), x.data(), sums);
  }
  return sums;
}

void add_transposed_precisely(const Matrix& matrix, ConstSpan u, PreciseSums& sums) {
  const Timed timed(Activity::kernels);
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    HWY_DYNAMIC_DISPATCH(precise_dense_columns)(*dense, u, sums);
  } else {
    HWY_DYNAMIC_DISPATCH(precise_sparse_columns)(std::get<SparseMatrix>(matrix), u, sums);
  }
}

void rotate(const Rotation& rotation, double* x_high, double* x_low, double* r_high,
            double* r_low) {
  HWY_DYNAMIC_DISPATCH(precise_rotation)(rotation, x_high, x_low, r_high, r_low);
}

}  // namespace cleave::kernels
#endif
