#pragma once

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// The upper triangle of M' diag(weights) M, in the top left corner of a zero matrix of the given
/// order. No weight is negative, and a row of weight 0 is not read. Unless `sums` is empty, M'
/// weights is added to it.
[[nodiscard]] DenseMatrix gram(const Matrix& matrix, ConstSpan weights, Index order,
                               Span sums = {});

enum class Triangle { upper, lower };

/// Copies one triangle of a square matrix over the other.
void mirror(DenseMatrix& matrix, Triangle from);

}  // namespace cleave::kernels
