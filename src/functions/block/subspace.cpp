#include "functions/block/subspace.hpp"

#include <algorithm>
#include <utility>

#include "functions/block/decompositions.hpp"
#include "functions/matrices.hpp"
#include "kernels/products.hpp"

namespace cleave::functions {

Subspace::Subspace(DenseMatrix rows, Index dimension) {
  rows.rows = dimension;
  rows.values.resize(dimension * rows.columns);
  basis_ = std::move(rows);
}

Numbers Subspace::coordinates(ConstSpan v) const { return times(basis_, v); }

void Subspace::add_to(Span v, ConstSpan coordinates) const {
  kernels::multiply_transposed(basis_, coordinates, v);
}

void Subspace::remove_from(Span v) const {
  // A pass that cancels most of v leaves rounding errors in the subspace, and the next removes
  // them. If that never ends, v had nothing else.
  const int passes = dimension() < block_size() ? 4 : 0;
  for (int pass = 0; pass < passes; ++pass) {
    const double before = norm(v);
    Numbers correction = coordinates(v);
    rescale(correction, -1);
    add_to(v, correction);
    const bool cancelled = norm(v) < 1e-2 * before;
    if (!cancelled) return;
  }
  std::ranges::fill(v, 0);
}

double Subspace::distance(ConstSpan v) const {
  Numbers rest = copy_of(v);
  remove_from(rest);
  return norm(rest);
}

LinearSystem analyse_system(DenseMatrix m, ConstSpan b) {
  const Index order = std::max(m.rows, m.columns);
  Decomposition parts = singular_decomposition(std::move(m));
  const Index rank = numerical_rank(parts.values, order);
  parts.values.resize(rank);

  const Subspace range(std::move(parts.left), rank);
  Numbers solution = range.coordinates(b);
  for (Index k = 0; k < rank; ++k) solution[k] /= parts.values[k];
  return {Subspace(std::move(parts.right), rank), std::move(parts.values), std::move(solution),
          range.distance(b)};
}

}  // namespace cleave::functions
