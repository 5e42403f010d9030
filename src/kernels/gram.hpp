#pragma once

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// The upper triangle of M' diag(weights) M, in the top left corner of a zero matrix of the given
/// order. No weight is negative.
[[nodiscard]] DenseMatrix gram(const Matrix& matrix, ConstSpan weights, Index order);

}  // namespace cleave::kernels
