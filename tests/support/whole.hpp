#pragma once

#include <vector>

#include "cleave/matrix.hpp"
#include "support/world.hpp"

namespace cleave {

using Rows = std::vector<std::vector<double>>;

/// Collective. The entries of all ranks.
inline std::vector<double> whole(ConstSpan entries) { return world().concatenate(entries); }

inline Rows rows_of(const Matrix& matrix) {
  Rows rows(row_count(matrix), std::vector<double>(column_count(matrix)));
  for (Index i = 0; i < std::ssize(rows); ++i) {
    if (const auto* sparse = std::get_if<SparseMatrix>(&matrix)) {
      for (Index k = sparse->starts[i]; k < sparse->starts[i + 1]; ++k) {
        rows[i].at(sparse->indices[k]) = sparse->values[k];
      }
    } else {
      std::ranges::copy(std::get<DenseMatrix>(matrix).row(i), rows[i].begin());
    }
  }
  return rows;
}

/// Collective. The rows of all ranks.
inline Rows whole_rows(const Matrix& matrix) {
  std::vector<double> flat;
  for (const auto& row : rows_of(matrix)) flat.insert(flat.end(), row.begin(), row.end());
  flat = whole(flat);
  Rows rows(world().sum(row_count(matrix)));
  auto next = flat.begin();
  for (auto& row : rows) {
    row.assign(next, next + column_count(matrix));
    next += column_count(matrix);
  }
  return rows;
}

inline Rows transposed(const Rows& rows, Index columns) {
  Rows result(columns);
  for (const auto& row : rows) {
    for (Index j = 0; j < columns; ++j) result[j].push_back(row[j]);
  }
  return result;
}

/// Whether the indices of each sparse row increase.
inline bool is_ordered(const Matrix& matrix) {
  const auto* sparse = std::get_if<SparseMatrix>(&matrix);
  for (Index i = 0; sparse != nullptr && i < sparse->rows; ++i) {
    for (Index k = sparse->starts[i] + 1; k < sparse->starts[i + 1]; ++k) {
      if (sparse->indices[k - 1] >= sparse->indices[k]) return false;
    }
  }
  return true;
}

}  // namespace cleave
