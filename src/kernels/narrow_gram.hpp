#pragma once

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// Up to this width, BLAS spends as long packing a panel as multiplying it.
inline constexpr Index widest_narrow_gram = 200;

/// Adds to `result` and `sums` what `gram` says, for a matrix no wider than that.
void add_narrow_gram(const DenseMatrix& matrix, ConstSpan weights, DenseMatrix& result, Span sums);

}  // namespace cleave::kernels
