#pragma once

#include <string_view>

#include "cleave/matrix.hpp"

namespace cleave {

/// Throws InputError unless the arrays describe a matrix of the stated shape.
void check_shape(std::string_view name, const Matrix& matrix);

/// Throws InputError unless the matrix is well formed and finite.
void check_matrix(std::string_view name, const Matrix& matrix);

}  // namespace cleave
