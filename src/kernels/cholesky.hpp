#pragma once

#include <vector>

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// L L' = the rows and columns `kept` of a positive semidefinite matrix G, in that order.
struct Cholesky {
  DenseMatrix lower;  ///< L, in the top left corner of a matrix as large as G.
  std::vector<Index> kept;

  /// Factorises the upper triangle of G with pivoting, and leaves out each column whose pivot is
  /// below `tolerance` times its diagonal entry. Of equal columns, the first is kept.
  static Cholesky pivoted(DenseMatrix gram, double tolerance);

  /// x <- G^-1 x on the kept entries, and 0 elsewhere
  void solve(Span x) const { backward(forward(x), x); }
  /// L^-1 x[kept]
  [[nodiscard]] std::vector<double> forward(ConstSpan x) const;
  /// x[kept] = L'^-1 z, and 0 elsewhere
  void backward(std::vector<double> z, Span x) const;
  /// L' x[kept], whose squared length is x' G x if x is 0 elsewhere
  [[nodiscard]] std::vector<double> coordinates(ConstSpan x) const;
  /// Keeps one more column, whose row of L is `coordinates` and then `pivot`.
  void append(Index column, ConstSpan coordinates, double pivot);
};

}  // namespace cleave::kernels
