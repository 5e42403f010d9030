#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cleave/matrix.hpp"

namespace cleave::linalg {

/// An approximate factor L D L' of a graph's Laplacian plus a diagonal (Kyng and Sachdeva, 2016).
///
/// Eliminating a vertex joins its neighbours in a clique. Here a random tree stands for that
/// clique, with the same expected Laplacian, so no edge is ever gained. The factor's quality does
/// not depend on the weights, which in an interior-point method span twenty powers of ten. It
/// depends on its input alone.
class LaplacianFactor {
 public:
  struct Entry {
    std::int32_t row;
    std::int32_t column;
    double value;
  };

  LaplacianFactor() = default;
  /// From the lower triangle. Repeated entries add up, and those above 0 off the diagonal count as
  /// 0.
  LaplacianFactor(Index order, std::span<const Entry> lower);

  /// x <- (L D L')^-1 x
  void solve(Span x) const;

 private:
  std::vector<std::int32_t>
      vertices_;         ///< In the order of their elimination, by which all else counts.
  SparseMatrix shares_;  ///< -L', without its diagonal. A row is not sorted.
  std::vector<double> reciprocal_pivots_;
};

}  // namespace cleave::linalg
