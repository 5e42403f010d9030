#pragma once

#include "linalg/complement/eliminating_solver.hpp"

namespace cleave::linalg {

/// Conjugate gradients on a sparse complement S = [A, C'; C, K], for a subclass that can solve
/// roughly with the core K. Each rank multiplies by its own share of S, which is never gathered.
///
/// With M standing for K, the columns of V = [I; -M^-1 C] are the border's directions less what the
/// core can explain. The preconditioner V (V' S V)^-1 V' + diag(0, M^-1) is definite for any M, and
/// is the inverse of S if M is exact.
class BorderedCg : public EliminatingSolver {
 protected:
  explicit BorderedCg(const NormalSystem& system)
      : EliminatingSolver(system, ComplementShape::bordered(system)) {}

  /// Collective. Makes M from the sum of the ranks' lower triangles.
  virtual void prepare_core(const SparseMatrix& share) = 0;
  /// Collective. r <- M^-1 r, on every rank.
  virtual void solve_core(Span r) = 0;

 private:
  void factor_complement(ConstSpan d) final;
  double solve_complement(Span r, double tolerance) final;

  /// Adds d to rank 0's share, and makes the line of a held unknown that of the identity.
  void add_diagonal(ConstSpan d);
  void factor_border();
  /// image = this rank's share of S x
  void multiply_own(ConstSpan x, Span image) const;
  void precondition(ConstSpan r, Span z);

  DenseMatrix directions_;  ///< V'
  DenseMatrix coarse_;      ///< The Cholesky factor of V' S V.
};

}  // namespace cleave::linalg
