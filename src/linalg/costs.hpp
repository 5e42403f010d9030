#pragma once

#include "linalg/normal_solver.hpp"

// Rough times in nanoseconds of one core, by which a back end is chosen. They come from shapes
// alone, so every run takes the same decisions.
namespace cleave::linalg {

/// One multiplication and addition in a level-3 BLAS routine.
inline constexpr double blas_nanoseconds = 0.04;

/// One product of two entries of a sparse row, added to a dense matrix.
inline constexpr double sparse_pair_nanoseconds = 0.6;
/// One entry of B in a pass that multiplies by B and by its transpose.
inline constexpr double dense_pass_nanoseconds = 0.7;
inline constexpr double sparse_pass_nanoseconds = 2.5;

/// Cholesky's method on a dense matrix, with its passes over that.
[[nodiscard]] inline double cholesky_nanoseconds(double order) {
  constexpr double per_entry = 5;
  return order * order * (blas_nanoseconds * order / 3 + per_entry);
}

/// This rank's B' W B.
[[nodiscard]] inline double gram_nanoseconds(const operators::Design& design) {
  const Matrix& lines = design.features().lines();
  const auto entries = static_cast<double>(entry_count(lines));
  const double per_row = entries / std::max(static_cast<double>(design.rows()), 1.0);
  constexpr double per_coded_entry = 10;
  const double of_factors =
      design.factors() == nullptr
          ? 0
          : per_coded_entry * static_cast<double>(design.factors()->entries());
  return of_factors + entries * per_row *
                          (std::holds_alternative<DenseMatrix>(lines) ? blas_nanoseconds
                                                                      : sparse_pair_nanoseconds);
}

}  // namespace cleave::linalg
