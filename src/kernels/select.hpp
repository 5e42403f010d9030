#pragma once

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// Removes, in place, each row whose flag is 0.
void keep_rows(Matrix& matrix, std::span<const char> flags);
/// Removes, in place, each column whose flag is 0.
void keep_columns(Matrix& matrix, std::span<const char> flags);

}  // namespace cleave::kernels
