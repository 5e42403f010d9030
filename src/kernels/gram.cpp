#include "kernels/gram.hpp"

#include <cblas.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/narrow_gram.hpp"
#include "parallel/activity.hpp"

namespace cleave::kernels {
namespace {

void add_gram(const DenseMatrix& matrix, ConstSpan weights, DenseMatrix& result, Span sums) {
  constexpr int height = 256;
  const auto width = static_cast<int>(matrix.columns);
  if (width <= widest_narrow_gram) {
    add_narrow_gram(matrix, weights, result, sums);
    return;
  }
  Array<double> panel(Index{height} * width);
  std::array<double, height> scales{};
  for (Index next = 0; next < matrix.rows;) {
    int count = 0;
    for (; count < height && next < matrix.rows; ++next) {
      if (weights[next] == 0) continue;
      const double scale = scales[count] = std::sqrt(weights[next]);
      std::ranges::transform(matrix.row(next), &panel[Index{count++} * width],
                             [scale](double value) { return scale * value; });
    }
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, width, count, 1, panel.data(), width, 1,
                result.values.data(), static_cast<int>(result.columns));
    if (sums.empty()) continue;
    cblas_dgemv(CblasRowMajor, CblasTrans, count, width, 1, panel.data(), width, scales.data(), 1,
                1, sums.data(), 1);
  }
}

void add_gram(const SparseMatrix& matrix, ConstSpan weights, DenseMatrix& result, Span sums) {
  for (Index i = 0; i < matrix.rows; ++i) {
    if (weights[i] == 0) continue;
    const Index end = matrix.starts[i + 1];
    for (Index k = matrix.starts[i]; k < end; ++k) {
      const Span row = result.row(matrix.indices[k]);
      const double factor = weights[i] * matrix.values[k];
      for (Index l = k; l < end; ++l) row[matrix.indices[l]] += factor * matrix.values[l];
      if (!sums.empty()) sums[matrix.indices[k]] += factor;
    }
  }
}

}  // namespace

DenseMatrix gram(const Matrix& matrix, ConstSpan weights, Index order, Span sums) {
  const Timed timed(Activity::kernels);
  DenseMatrix result{order, order, Array<double>(order * order, 0.0)};
  std::visit([&](const auto& stored) { add_gram(stored, weights, result, sums); }, matrix);
  return result;
}

void mirror(DenseMatrix& matrix, Triangle from) {
  constexpr Index tile = 16;
  for (Index top = 0; top < matrix.rows; top += tile) {
    for (Index j = top + 1; j < matrix.rows; ++j) {
      for (Index i = top; i < std::min(top + tile, j); ++i) {
        double& above = matrix.values[i * matrix.rows + j];
        double& below = matrix.values[j * matrix.rows + i];
        from == Triangle::upper ? below = above : above = below;
      }
    }
  }
}

}  // namespace cleave::kernels
