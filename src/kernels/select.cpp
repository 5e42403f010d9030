#include "kernels/select.hpp"

#include <numeric>
#include <vector>

namespace cleave::kernels {
namespace {

using Flags = std::span<const char>;

/// For each position, how many before it are kept; then the number of all that are.
std::vector<Index> new_positions(Flags flags) {
  std::vector<Index> positions(flags.size() + 1, 0);
  std::inclusive_scan(flags.begin(), flags.end(), positions.begin() + 1, std::plus{}, Index{0});
  return positions;
}

void compact(DenseMatrix& matrix, Flags rows, Flags columns) {
  Index next = 0;
  for (Index i = 0; i < matrix.rows; ++i) {
    for (Index j = 0; rows[i] != 0 && j < matrix.columns; ++j) {
      if (columns[j] != 0) matrix.values[next++] = matrix.row(i)[j];
    }
  }
  matrix.values.resize(next);
  matrix.rows = std::reduce(rows.begin(), rows.end(), Index{0});
  matrix.columns = new_positions(columns).back();
}

void compact(SparseMatrix& matrix, Flags rows, Flags columns) {
  const std::vector<Index> new_column = new_positions(columns);
  Array<Index> starts = {0};
  Index next = 0;
  for (Index i = 0; i < matrix.rows; ++i) {
    if (rows[i] == 0) continue;
    for (Index k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
      if (columns[matrix.indices[k]] == 0) continue;
      matrix.indices[next] = static_cast<std::int32_t>(new_column[matrix.indices[k]]);
      matrix.values[next++] = matrix.values[k];
    }
    starts.push_back(next);
  }
  matrix.indices.resize(next);
  matrix.values.resize(next);
  matrix.rows = std::ssize(starts) - 1;
  matrix.columns = new_column.back();
  matrix.starts = std::move(starts);
}

}  // namespace

void keep_rows(Matrix& matrix, Flags flags) {
  const std::vector<char> all(column_count(matrix), 1);
  std::visit([&](auto& stored) { compact(stored, flags, all); }, matrix);
}

void keep_columns(Matrix& matrix, Flags flags) {
  const std::vector<char> all(row_count(matrix), 1);
  std::visit([&](auto& stored) { compact(stored, all, flags); }, matrix);
}

}  // namespace cleave::kernels
