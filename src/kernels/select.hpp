#pragma once

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// Removes, in place, each row whose flag is 0.
void keep_rows(Matrix& matrix, std::span<const char> flags);
/// Removes, in place, each column whose flag is 0.
void keep_columns(Matrix& matrix, std::span<const char> flags);

/// A copy of some rows and columns, both listed in increasing order.
[[nodiscard]] Matrix submatrix(const Matrix& matrix, std::span<const Index> rows,
                               std::span<const Index> columns);

/// Adds `factor` times a row to the first entries of `sum`.
void add_row(const Matrix& matrix, Index row, double factor, Span sum);

/// The product of a row with the first entries of x.
[[nodiscard]] double multiply_row(const Matrix& matrix, Index row, ConstSpan x);

/// The same for many rows, each fetched ahead of its turn.
[[nodiscard]] Array<double> multiply_rows(const Matrix& matrix, std::span<const Index> rows,
                                          ConstSpan x);

}  // namespace cleave::kernels
