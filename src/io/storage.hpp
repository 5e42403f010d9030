#pragma once

#include <optional>

#include "cleave/matrix.hpp"

namespace cleave::io {

/// Whether a pass over such a matrix is cheaper in dense form. A sparse entry has half as many
/// bytes again and needs a gather, which together cost about three dense entries.
[[nodiscard]] inline bool prefers_dense(Index rows, Index columns, Index nonzeros) {
  return 3.0 * nonzeros >= static_cast<double>(rows) * columns;
}

[[nodiscard]] Index count_nonzeros(const Matrix& matrix);
[[nodiscard]] SparseMatrix to_sparse(Matrix matrix);

/// Sorts each row by column, adds up repeated entries in their present order, and removes zeros.
void canonicalise(SparseMatrix& matrix);

/// Puts the rows of `lower` below those of `matrix`.
void append_rows(SparseMatrix& matrix, SparseMatrix lower);

/// The position of the first NaN or infinity.
[[nodiscard]] std::optional<Index> find_non_finite(ConstSpan values);
[[nodiscard]] std::optional<Triplet> find_non_finite(const Matrix& matrix);

}  // namespace cleave::io
