#include "parallel/local_transpose.hpp"

#include <algorithm>
#include <numeric>

namespace cleave {

SparseMatrix transposed(const SparseMatrix& matrix) {
  SparseMatrix result{.rows = matrix.columns, .columns = matrix.rows};
  result.indices.resize(matrix.indices.size());
  result.values.resize(matrix.values.size());
  // A counting sort. Each start begins at the end of its row, and steps back as the row fills.
  result.starts.assign(result.rows + 1, 0);
  for (const std::int32_t j : matrix.indices) ++result.starts[j];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  for (Index i = matrix.rows - 1; i >= 0; --i) {
    for (Index k = matrix.starts[i + 1] - 1; k >= matrix.starts[i]; --k) {
      const Index place = --result.starts[matrix.indices[k]];
      result.indices[place] = static_cast<std::int32_t>(i);
      result.values[place] = matrix.values[k];
    }
  }
  return result;
}

void copy_transposed(const double* source, Index rows, Index columns, double* destination,
                     Index stride) {
  // A band of rows at a time, so that each cache line of the source is fetched once.
  constexpr Index band = 64;
  for (Index first = 0; first < rows; first += band) {
    const Index last = std::min(rows, first + band);
    for (Index j = 0; j < columns; ++j) {
      for (Index i = first; i < last; ++i) destination[j * stride + i] = source[i * columns + j];
    }
  }
}

}  // namespace cleave
