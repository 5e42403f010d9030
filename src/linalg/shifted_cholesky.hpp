#pragma once

#include "cleave/matrix.hpp"

namespace cleave::linalg {

/// Replaces the upper triangle by its Cholesky factor U. Near the solution of a degenerate problem
/// rounding makes the matrix indefinite, so its diagonal is raised until the factor exists.
void factorise_with_shift(DenseMatrix& matrix);

/// x <- (U' U)^-1 x
void solve_with_upper(const DenseMatrix& factor, Span x);

/// x <- L^-1 x, or L'^-1 x, with as much of the lower triangle as x is long.
void solve_with_lower(const DenseMatrix& lower, bool is_transposed, Span x);

}  // namespace cleave::linalg
