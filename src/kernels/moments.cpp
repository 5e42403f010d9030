// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments.cpp"
#include "kernels/moments.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

#include "kernels/entries.hpp"
#include "parallel/activity.hpp"

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Adds `Rows` rows from row `first` on, for as many columns from `column` on as fill whole
/// vectors. Returns the next column.
template <int Rows, class Tag>
HWY_INLINE Index add_moments(Tag tag, const DenseMatrix& matrix, Index first, Index column,
                             const Parameter& weights, Moments& moments) {
  const auto lanes = static_cast<Index>(hn::Lanes(tag));
  const Index width = matrix.columns;
  const double* rows = matrix.values.data() + first * width;
  for (; column + lanes <= width; column += lanes) {
    auto sums = hn::LoadU(tag, &moments.sums[column]);
    auto squares = hn::LoadU(tag, &moments.squares[column]);
    auto largest = hn::LoadU(tag, &moments.largest[column]);
    for (int r = 0; r < Rows; ++r) {
      __builtin_prefetch(rows + Rows * (width + column) + r * lanes + 512);
      const auto value = hn::LoadU(tag, rows + r * width + column);
      const auto weighted = hn::Mul(value, hn::Set(tag, weights[first + r]));
      sums = hn::Add(sums, weighted);
      squares = hn::MulAdd(weighted, value, squares);
      largest = hn::Max(largest, hn::Abs(value));
    }
    hn::StoreU(sums, tag, &moments.sums[column]);
    hn::StoreU(squares, tag, &moments.squares[column]);
    hn::StoreU(largest, tag, &moments.largest[column]);
  }
  return column;
}

template <int Rows>
HWY_INLINE void add_rows(const DenseMatrix& matrix, Index first, const Parameter& weights,
                         Moments& moments) {
  Index column = add_moments<Rows>(hn::ScalableTag<double>(), matrix, first, 0, weights, moments);
  column = add_moments<Rows>(hn::CappedTag<double, 4>(), matrix, first, column, weights, moments);
  add_moments<Rows>(hn::CappedTag<double, 1>(), matrix, first, column, weights, moments);
}

void dense_column_moments(const DenseMatrix& matrix, const Parameter& weights, Moments& moments) {
  Index row = 0;
  for (; row + 4 <= matrix.rows; row += 4) add_rows<4>(matrix, row, weights, moments);
  for (; row < matrix.rows; ++row) add_rows<1>(matrix, row, weights, moments);
}

void dense_row_moments(const DenseMatrix& matrix, ConstSpan weights, Moments& moments) {
  for (Index i = 0; i < matrix.rows; ++i) {
    const double* row = matrix.row(i).data();
    double sum = 0;
    double squares = 0;
    double largest = 0;
#pragma omp simd reduction(+ : sum, squares) reduction(max : largest)
    for (Index j = 0; j < matrix.columns; ++j) {
      sum += weights[j] * row[j];
      squares += weights[j] * row[j] * row[j];
      largest = largest > std::abs(row[j]) ? largest : std::abs(row[j]);
    }
    moments.sums[i] = sum;
    moments.squares[i] = squares;
    moments.largest[i] = largest;
  }
}

}  // namespace cleave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cleave::kernels {
namespace {

void add_entry(Index line, double weight, double value, Moments& moments) {
  moments.sums[line] += weight * value;
  moments.squares[line] += weight * value * value;
  moments.largest[line] = std::max(moments.largest[line], std::abs(value));
}

}  // namespace

HWY_EXPORT(dense_column_moments);
HWY_EXPORT(dense_row_moments);

Moments column_moments(const Matrix& matrix, const Parameter& weights) {
  const Timed timed(Activity::kernels);
  Moments moments(column_count(matrix));
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    HWY_DYNAMIC_DISPATCH(dense_column_moments)(*dense, weights, moments);
  } else {
    for_each_entry(matrix,
                   [&](Index i, Index j, double a) { add_entry(j, weights[i], a, moments); });
  }
  return moments;
}

Moments row_moments(const Matrix& matrix, ConstSpan weights) {
  const Timed timed(Activity::kernels);
  Moments moments(row_count(matrix));
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    HWY_DYNAMIC_DISPATCH(dense_row_moments)(*dense, weights, moments);
  } else {
    for_each_entry(matrix,
                   [&](Index i, Index j, double a) { add_entry(i, weights[j], a, moments); });
  }
  return moments;
}

}  // namespace cleave::kernels
#endif
