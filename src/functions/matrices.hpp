#pragma once

#include <string_view>

#include "cleave/matrix.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

/// Throws InputError unless the matrix is well formed and finite.
void check_matrix(std::string_view name, const Matrix& matrix);

/// The same, and that it is square and symmetric.
void check_symmetric(std::string_view name, const Matrix& matrix);

/// Entry (i, j), stored or not.
double entry(const Matrix& matrix, Index i, Index j);

DenseMatrix to_dense(const Matrix& matrix);

/// The matrix with the given number of rows that `values` holds row by row.
DenseMatrix reshaped(ConstSpan values, Index rows);

/// M x
Numbers times(const Matrix& matrix, ConstSpan x);

/// y <- y + factor M'x
void add_transposed_product(Span y, double factor, const Matrix& matrix, ConstSpan x);

/// Calls visit(i, j, value) for each stored entry.
template <class Visit>
void for_each_entry(const Matrix& matrix, Visit visit) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&matrix)) {
    for (Index i = 0; i < sparse->rows; ++i) {
      for (Index k = sparse->starts[i]; k < sparse->starts[i + 1]; ++k) {
        visit(i, Index{sparse->indices[k]}, sparse->values[k]);
      }
    }
    return;
  }
  const auto& dense = std::get<DenseMatrix>(matrix);
  for (Index i = 0; i < dense.rows; ++i) {
    for (Index j = 0; j < dense.columns; ++j) visit(i, j, dense.row(i)[j]);
  }
}

}  // namespace cleave::functions
