#pragma once

#include <string_view>

#include "cleave/matrix.hpp"
#include "functions/vectors.hpp"
#include "kernels/matrix_checks.hpp"

namespace cleave::functions {

/// Throws InputError unless the matrix is well formed, finite, square and symmetric.
void check_symmetric(std::string_view name, const Matrix& matrix);

/// The matrix with the given number of rows that `values` holds row by row.
DenseMatrix reshaped(ConstSpan values, Index rows);

/// M x
Numbers times(const Matrix& matrix, ConstSpan x);

}  // namespace cleave::functions
