#pragma once

#include <cstdint>
#include <variant>

#include "cleave/array.hpp"
#include "cleave/types.hpp"

namespace cleave {

/// Entry (i, j) is `values[i * columns + j]`.
struct DenseMatrix {
  Index rows = 0;
  Index columns = 0;
  Array<double> values;

  [[nodiscard]] Span row(Index i) { return Span(values).subspan(i * columns, columns); }
  [[nodiscard]] ConstSpan row(Index i) const {
    return ConstSpan(values).subspan(i * columns, columns);
  }
};

/// Compressed rows: row i holds the entries [starts[i], starts[i + 1]), with increasing indices.
struct SparseMatrix {
  Index rows = 0;
  Index columns = 0;
  Array<Index> starts = {0};
  Array<std::int32_t> indices;
  Array<double> values;
};

/// One entry of a matrix.
struct Triplet {
  Index row = 0;
  Index column = 0;
  double value = 0;
};

/// A matrix held by one rank.
using Matrix = std::variant<DenseMatrix, SparseMatrix>;

[[nodiscard]] inline Index row_count(const Matrix& matrix) {
  return std::visit([](const auto& stored) { return stored.rows; }, matrix);
}

[[nodiscard]] inline Index column_count(const Matrix& matrix) {
  return std::visit([](const auto& stored) { return stored.columns; }, matrix);
}

[[nodiscard]] inline Index entry_count(const Matrix& matrix) {
  return std::visit([](const auto& stored) -> Index { return std::ssize(stored.values); }, matrix);
}

}  // namespace cleave
