#pragma once

#include <string_view>

#include "cleave/matrix.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

/// Throws InputError unless the arrays describe a matrix of the stated shape.
void check_shape(std::string_view name, const Matrix& matrix);

/// Throws InputError unless the matrix is well formed and finite.
void check_matrix(std::string_view name, const Matrix& matrix);

/// The same, and that it is square and symmetric.
void check_symmetric(std::string_view name, const Matrix& matrix);

/// The matrix with the given number of rows that `values` holds row by row.
DenseMatrix reshaped(ConstSpan values, Index rows);

/// M x
Numbers times(const Matrix& matrix, ConstSpan x);

}  // namespace cleave::functions
