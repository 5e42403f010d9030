#include "kernels/gram.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

namespace cleave::kernels {
namespace {

void add_gram(const DenseMatrix& matrix, ConstSpan weights, DenseMatrix& result) {
  constexpr Index height = 256;
  const auto width = static_cast<int>(matrix.columns);
  if (width == 0) return;
  Array<double> panel(height * width);
  for (Index first = 0; first < matrix.rows; first += height) {
    const Index count = std::min(height, matrix.rows - first);
    for (Index i = 0; i < count; ++i) {
      const double scale = std::sqrt(weights[first + i]);
      std::ranges::transform(matrix.row(first + i), &panel[i * width],
                             [scale](double value) { return scale * value; });
    }
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, width, static_cast<int>(count), 1,
                panel.data(), width, 1, result.values.data(), static_cast<int>(result.columns));
  }
}

void add_gram(const SparseMatrix& matrix, ConstSpan weights, DenseMatrix& result) {
  for (Index i = 0; i < matrix.rows; ++i) {
    const Index end = matrix.starts[i + 1];
    for (Index k = matrix.starts[i]; k < end; ++k) {
      const Span row = result.row(matrix.indices[k]);
      const double factor = weights[i] * matrix.values[k];
      for (Index l = k; l < end; ++l) row[matrix.indices[l]] += factor * matrix.values[l];
    }
  }
}

}  // namespace

DenseMatrix gram(const Matrix& matrix, ConstSpan weights, Index order) {
  DenseMatrix result{order, order, Array<double>(order * order, 0.0)};
  std::visit([&](const auto& stored) { add_gram(stored, weights, result); }, matrix);
  return result;
}

}  // namespace cleave::kernels
