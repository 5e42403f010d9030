#pragma once

#include <type_traits>

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// Calls visit(row, column, value) for each stored entry, row by row. It may change the value of a
/// matrix that is not const.
template <class AnyMatrix, class Visit>
void for_each_entry(AnyMatrix& matrix, const Visit& visit) {
  std::visit(
      [&](auto& stored) {
        for (Index i = 0; i < stored.rows; ++i) {
          if constexpr (std::is_same_v<std::decay_t<decltype(stored)>, DenseMatrix>) {
            const auto row = stored.row(i);
            for (Index j = 0; j < std::ssize(row); ++j) visit(i, j, row[j]);
          } else {
            for (Index k = stored.starts[i]; k < stored.starts[i + 1]; ++k) {
              visit(i, Index{stored.indices[k]}, stored.values[k]);
            }
          }
        }
      },
      matrix);
}

/// Calls visit(column, value) for each stored entry of one row.
template <class Visit>
void for_each_in_row(const Matrix& matrix, Index row, const Visit& visit) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&matrix)) {
    for (Index k = sparse->starts[row]; k < sparse->starts[row + 1]; ++k)
      visit(Index{sparse->indices[k]}, sparse->values[k]);
    return;
  }
  const ConstSpan values = std::get<DenseMatrix>(matrix).row(row);
  for (Index j = 0; j < std::ssize(values); ++j) visit(j, values[j]);
}

[[nodiscard]] inline DenseMatrix to_dense(Matrix matrix) {
  if (auto* dense = std::get_if<DenseMatrix>(&matrix)) return std::move(*dense);
  DenseMatrix dense{row_count(matrix), column_count(matrix)};
  dense.values.assign(dense.rows * dense.columns, 0.0);
  for_each_entry(matrix, [&](Index i, Index j, double value) { dense.row(i)[j] = value; });
  return dense;
}

}  // namespace cleave::kernels
