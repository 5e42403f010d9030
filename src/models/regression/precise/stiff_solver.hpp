#pragma once

#include <optional>
#include <vector>

#include "kernels/cholesky.hpp"
#include "linalg/givens_factor.hpp"
#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

/// Solves H x = e for H = B' diag(row weights) B + diag(column weights), whatever the sizes of the
/// weights and the cells. Every call is collective, and rank 0 holds the factor.
///
/// Cholesky's method is tried first. Its pivots show whether forming H has kept enough digits. If
/// not, the rows go one by one into a GivensFactor, which costs about fifty times as much.
class StiffSolver {
 public:
  /// Columns that are not `in_use` count as absent. Rotations are allowed up to `rotation_limit`
  /// multiplications over all ranks.
  StiffSolver(const GivenProblem& problem, std::vector<bool> in_use, double rotation_limit)
      : problem_(problem), in_use_(std::move(in_use)), rotation_limit_(rotation_limit) {}

  /// For the next factor.
  void restrict_to(std::vector<bool> in_use) { in_use_ = std::move(in_use); }

  /// Returns whether the factor stands for all of H. If not, it lacks the columns that Cholesky's
  /// method could not tell apart.
  bool factor(ConstSpan row_weights, ConstSpan column_weights);

  struct Solution {
    Coefficients x;
    double squared_length = 0;  ///< e' H^-1 e
  };
  [[nodiscard]] Solution solve(const kernels::PreciseSums& e) const;

  /// A random direction along which the factor sees no change, on every rank; or nothing, if there
  /// is none. `solve` ignores such directions. Rows that are too light to be seen may still move.
  [[nodiscard]] std::optional<Coefficients> blind_direction() const;
  /// That of H, on rank 0.
  [[nodiscard]] ConstSpan diagonal() const { return diagonal_; }

 private:
  /// The upper triangle of H, on rank 0.
  [[nodiscard]] DenseMatrix form(ConstSpan row_weights, ConstSpan column_weights) const;
  void rotate_rows(ConstSpan row_weights, ConstSpan column_weights, ConstSpan diagonal);
  [[nodiscard]] Solution solve_by_cholesky(const kernels::PreciseSums& e) const;
  [[nodiscard]] Solution solve_by_rotations(const kernels::PreciseSums& e) const;

  const GivenProblem& problem_;
  std::vector<bool> in_use_;
  double rotation_limit_;
  kernels::Cholesky cholesky_;
  std::vector<double> diagonal_;
  std::optional<linalg::GivensFactor> rotations_;
};

}  // namespace cleave::regression
