#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "cleave/matrix.hpp"

namespace cleave::linalg {

/// Shares of the diagonal, from the rounding of one sum up to a shift that cannot fail.
inline constexpr std::array diagonal_shifts = {1e-15, 1e-13, 1e-11, 1e-8, 1e-4, 1.0};

[[nodiscard]] inline double shifted(double diagonal, double terms, double shift) {
  return std::abs(diagonal) + shift * std::max(std::abs(diagonal), terms);
}

/// Replaces the upper triangle by its Cholesky factor U. Near the solution of a degenerate problem
/// rounding makes the matrix indefinite, so its diagonal is raised until the factor exists.
void factorise_with_shift(DenseMatrix& matrix);
/// The same for a matrix with both triangles, whose diagonal entries are what is left of these
/// `terms`.
void factorise_with_shift(DenseMatrix& matrix, ConstSpan terms);

/// x <- (U' U)^-1 x
void solve_with_upper(const DenseMatrix& factor, Span x);

/// x <- L^-1 x, or L'^-1 x, with as much of the lower triangle as x is long.
void solve_with_lower(const DenseMatrix& lower, bool is_transposed, Span x);

}  // namespace cleave::linalg
