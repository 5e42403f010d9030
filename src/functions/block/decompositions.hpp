#pragma once

#include <string_view>

#include "cleave/matrix.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

/// The matrix sum_k values_k left_k right_k', where left_k and right_k are orthonormal rows.
/// Where LAPACK fails, as on a NaN, the values are NaN: one rank must not throw during a solve.
struct Decomposition {
  DenseMatrix left;
  Numbers values;
  DenseMatrix right;

  /// Writes the matrix row by row.
  void multiply_out(Span result) const;
};

/// The thin singular value decomposition, with decreasing values.
Decomposition singular_decomposition(DenseMatrix matrix);
Numbers singular_values(DenseMatrix matrix);

/// The eigendecomposition of (M + M') / 2, with decreasing values.
Decomposition eigendecomposition(DenseMatrix matrix);
Numbers eigenvalues(DenseMatrix matrix);

/// How many of the decreasing values stand above the rounding error of a matrix whose longer side
/// is `order`.
Index numerical_rank(ConstSpan values, Index order);

/// Throws InputError if the last of the decreasing eigenvalues is negative beyond rounding.
void check_semidefinite(std::string_view name, ConstSpan values);

}  // namespace cleave::functions
