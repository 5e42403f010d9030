#pragma once

#include "linalg/complement/shape.hpp"

namespace cleave::linalg {

/// One rank's share of what is left of B' W B + diag(d) on the shared columns, once the levels that
/// it owns are eliminated. Nothing here is collective.
///
/// The indicators of a factor are orthogonal under any weights, so each level l has a pivot of its
/// own, D_l = d_l + the sum of its rows' weights. With m_l = the sum of w_i b_i over those rows,
///
///     S = sum_i w_i b_i b_i' - sum_l m_l m_l' / D_l.
///
/// Late in an interior-point solve one row of a level outweighs the others by 1e20, and its own
/// term would cancel all digits. So each level's heaviest row is taken out of both sums by algebra.
///
/// Vectors over the shared columns are in the order of the shape. Sparse features are not centred
/// here if there is a column of ones, which makes up for that: see `uncentre` in EliminatingSolver.
class SchurComplement {
 public:
  SchurComplement(const operators::Design& design, ComplementShape given);

  /// `level_d` may be infinite.
  void form(ConstSpan w, ConstSpan level_d);

  /// shared -= sum_l m_l levels_l / D_l
  void reduce(ConstSpan levels, Span shared) const;
  /// levels_l <- (levels_l - m_l.shared) / D_l
  void back_substitute(ConstSpan shared, Span levels) const;

  const ComplementShape shape;
  /// The first `shape.border` columns of the lower triangle. What lies above the diagonal means
  /// nothing. The caller may change it.
  DenseMatrix border;
  SparseMatrix core;  ///< The rest of it: see `core_pattern`.
  /// The terms of each diagonal entry before they cancelled, to which its rounding is proportional.
  std::vector<double> diagonal_terms;

 private:
  template <Index Width>
  class Former;

  /// Dense data with no factors has a faster kernel. Returns whether that was used.
  bool form_as_gram(ConstSpan w);

  const operators::Design& design_;
  /// m_l for each level: its entries in the dense columns, and its others.
  DenseMatrix dense_sums_;
  SparseMatrix sparse_sums_;
  Array<double> reciprocal_pivots_;
};

}  // namespace cleave::linalg
