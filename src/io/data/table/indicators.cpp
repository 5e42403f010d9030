#include "io/data/table/indicators.hpp"

#include <algorithm>

#include "io/sizing.hpp"
#include "io/storage.hpp"
#include "parallel/agree.hpp"
#include "parallel/pages.hpp"

namespace cleave::io {
namespace {

/// Where a column of cells goes among the features.
struct ColumnExpansion {
  Index first = 0;
  bool has_levels = false;

  /// Of a cell that is not zero. The first level has position 0 and no indicator.
  [[nodiscard]] Index feature(double cell) const {
    return has_levels ? first + static_cast<Index>(cell) - 1 : first;
  }
  [[nodiscard]] double value(double cell) const { return has_levels ? 1 : cell; }
};

/// Gives back the cells' memory on the way, so that they and their expansion are never both whole.
DenseMatrix expand_to_dense(DenseMatrix& cells, std::span<const ColumnExpansion> expansions,
                            Index columns) {
  DenseMatrix dense{cells.rows, columns, Array<double>(cells.rows * columns)};
  const Index block = 1 + (Index{1} << 20) / cells.columns;
  for (Index i = 0; i < cells.rows; ++i) {
    if (i % block == 0) {
      // Two blocks, for the page that lies across their border.
      const Index first = std::max<Index>(i - 2 * block, 0);
      discard_pages(Span(cells.values).subspan(first * cells.columns, (i - first) * cells.columns));
    }
    const ConstSpan row = cells.row(i);
    const Span features = dense.row(i);
    std::ranges::fill(features, 0);
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (row[j] != 0) features[expansions[j].feature(row[j])] = expansions[j].value(row[j]);
    }
  }
  return dense;
}

/// The entries close up within the cells' own memory.
SparseMatrix expand_to_sparse(DenseMatrix& cells, std::span<const ColumnExpansion> expansions,
                              Index columns, Index nonzeros) {
  SparseMatrix sparse{.rows = cells.rows, .columns = columns};
  sparse.starts.resize(cells.rows + 1);
  sparse.indices.resize(nonzeros);
  sparse.values = std::move(cells.values);
  const double* next_cell = sparse.values.data();
  Index kept = 0;
  for (Index i = 0; i < sparse.rows; ++i) {
    for (const ColumnExpansion& expansion : expansions) {
      const double cell = *next_cell++;
      if (cell == 0) continue;
      sparse.indices[kept] = static_cast<std::int32_t>(expansion.feature(cell));
      sparse.values[kept++] = expansion.value(cell);
    }
    sparse.starts[i + 1] = kept;
  }
  discard_pages(Span(sparse.values).subspan(kept));
  sparse.values.resize(kept);
  return sparse;
}

}  // namespace

Matrix expand_levels(const Communicator& communicator, DenseMatrix cells,
                     std::span<const std::vector<std::string>> levels) {
  if (std::ranges::all_of(levels, &std::vector<std::string>::empty)) return cells;
  std::vector<ColumnExpansion> expansions;
  Index columns = 0;
  for (const auto& list : levels) {
    expansions.push_back({columns, !list.empty()});
    columns += list.empty() ? 1 : std::ssize(list) - 1;
  }
  const Index rows = communicator.sum(cells.rows);
  check_indexable({rows, columns}, Split::rows);
  const Index nonzeros = std::ssize(cells.values) - std::ranges::count(cells.values, 0.0);
  const bool is_dense = prefers_dense(rows, columns, communicator.sum(nonzeros));
  return agree(communicator, [&]() -> Matrix {
    if (is_dense) return expand_to_dense(cells, expansions, columns);
    return expand_to_sparse(cells, expansions, columns, nonzeros);
  });
}

}  // namespace cleave::io
