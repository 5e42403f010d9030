#pragma once

#include "kernels/gram.hpp"
#include "linalg/complement/eliminating_solver.hpp"

namespace cleave::linalg {

/// An EliminatingSolver whose complement is one dense matrix.
class DenseSolver : public EliminatingSolver {
 protected:
  explicit DenseSolver(const NormalSystem& system)
      : EliminatingSolver(system, ComplementShape::all_dense(system)) {}

  /// As `factor_complement`. `share` is `complement_.border`, with both triangles.
  virtual void factor_sum(DenseMatrix& share, ConstSpan d) = 0;

  /// On some rows of the sum: adds d to the diagonal, and makes the line of a held unknown that of
  /// the identity.
  static void add_diagonal(ConstSpan d, Range rows, Span values) {
    const Index order = std::ssize(d);
    std::vector<Index> held;
    for (Index b = 0; b < order; ++b) {
      if (d[b] == infinity) held.push_back(b);
    }
    for (Index a = rows.begin; a < rows.end; ++a) {
      const Span line = values.subspan((a - rows.begin) * order, order);
      if (d[a] == infinity) std::ranges::fill(line, 0);
      for (const Index b : held) line[b] = 0;
      line[a] += d[a] == infinity ? 1 : d[a];
    }
  }

 private:
  void factor_complement(ConstSpan d) final {
    kernels::mirror(complement_.border, kernels::Triangle::lower);
    factor_sum(complement_.border, d);
  }
};

}  // namespace cleave::linalg
