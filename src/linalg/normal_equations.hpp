#pragma once

#include "models/regression/finish/kinked/working_problem.hpp"

namespace cleave::regression {

/// N = A' diag(row_weights) A + diag(column_weights), for the design A of a working problem.
/// Rank 0 holds the factor. Every call is collective.
class NormalEquations {
 public:
  NormalEquations(const Communicator& communicator, const WorkingProblem& problem)
      : communicator_(communicator), problem_(problem) {}

  /// Only rank 0's column weights count. `ridge` times the whole data's Gram matrix, or its
  /// diagonal, is added.
  void factorise(ConstSpan row_weights, ConstSpan column_weights, double ridge);
  /// Sums the ranks' right sides, and gives the solution to all.
  void solve(std::vector<double>& x) const;

 private:
  [[nodiscard]] DenseMatrix plain_share(ConstSpan row_weights) const;
  [[nodiscard]] DenseMatrix whitened_share(ConstSpan row_weights) const;
  void add_plain_diagonal(ConstSpan column_weights, double ridge);
  void add_whitened_diagonal(ConstSpan column_weights, double ridge);
  void add_whitened_rows(DenseMatrix& rows, Index count, DenseMatrix& sum) const;

  Communicator communicator_;
  const WorkingProblem& problem_;
  DenseMatrix matrix_;
};

}  // namespace cleave::regression
