#pragma once

#include "cleave/matrix.hpp"
#include "cleave/operator.hpp"

/// Products with a stored matrix M, vectorised for the processor that runs them.
namespace cleave::kernels {

/// y += M x
void multiply(const Matrix& matrix, ConstSpan x, Span y);

/// x += M' u
void multiply_transposed(const Matrix& matrix, ConstSpan u, Span x);

/// out += M' step(M x), reading M from memory once. With a `stride`, M is a sample of its rows: one
/// panel in so many.
void sweep(const Matrix& matrix, ConstSpan x, const PanelStep& step, Span out, Index stride = 1);

}  // namespace cleave::kernels
