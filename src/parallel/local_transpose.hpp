#pragma once

#include "cleave/matrix.hpp"

namespace cleave {

/// The transpose of one rank's matrix, which has fewer than 2^31 rows.
[[nodiscard]] SparseMatrix transposed(const SparseMatrix& matrix);

/// Copies entry (i, j) of the packed block `source` to `destination[j * stride + i]`.
void copy_transposed(const double* source, Index rows, Index columns, double* destination,
                     Index stride);

}  // namespace cleave
