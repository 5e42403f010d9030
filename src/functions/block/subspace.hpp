#pragma once

#include "cleave/matrix.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

/// A subspace of a block, known by an orthonormal basis.
class Subspace {
 public:
  /// The span of the first `dimension` of the orthonormal rows.
  Subspace(DenseMatrix rows, Index dimension);

  [[nodiscard]] Index dimension() const { return row_count(basis_); }
  [[nodiscard]] Index block_size() const { return column_count(basis_); }

  /// The coordinates in the basis of the projection of v.
  [[nodiscard]] Numbers coordinates(ConstSpan v) const;

  /// Adds to v the vector with these coordinates.
  void add_to(Span v, ConstSpan coordinates) const;

  /// Leaves of v what is orthogonal to the subspace, even if that is a tiny share of it.
  void remove_from(Span v) const;

  /// The distance from v to the subspace.
  [[nodiscard]] double distance(ConstSpan v) const;

 private:
  Matrix basis_;
};

/// What the singular value decomposition tells of Mz = b.
struct LinearSystem {
  Subspace row_space;
  /// One for each vector of the basis.
  Numbers singular_values;
  /// The coordinates of the shortest z that minimises |Mz - b|.
  Numbers solution;
  /// That minimum.
  double residual = 0;
};

LinearSystem analyse_system(DenseMatrix m, ConstSpan b);

}  // namespace cleave::functions
