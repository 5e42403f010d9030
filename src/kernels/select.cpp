#include "kernels/select.hpp"

#include <numeric>
#include <vector>

#include "kernels/spans.hpp"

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

using Positions = std::span<const Index>;

Matrix copy_part(const DenseMatrix& matrix, Positions rows, Positions columns) {
  DenseMatrix part{std::ssize(rows), std::ssize(columns),
                   Array<double>(rows.size() * columns.size())};
  for (Index i = 0; i < part.rows; ++i) {
    std::ranges::transform(columns, part.row(i).begin(),
                           [row = matrix.row(rows[i])](Index j) { return row[j]; });
  }
  return part;
}

Matrix copy_part(const SparseMatrix& matrix, Positions rows, Positions columns) {
  std::vector<std::int32_t> new_column(matrix.columns, -1);
  for (std::int32_t j = 0; j < std::ssize(columns); ++j) new_column[columns[j]] = j;
  SparseMatrix part{std::ssize(rows), std::ssize(columns)};
  for (const Index row : rows) {
    for (Index k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      if (new_column[matrix.indices[k]] < 0) continue;
      part.indices.push_back(new_column[matrix.indices[k]]);
      part.values.push_back(matrix.values[k]);
    }
    part.starts.push_back(std::ssize(part.values));
  }
  return part;
}

}  // namespace

Matrix submatrix(const Matrix& matrix, Positions rows, Positions columns) {
  return std::visit([&](const auto& stored) { return copy_part(stored, rows, columns); }, matrix);
}

void add_row(const Matrix& matrix, Index row, Span sum) {
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    add_scaled(1, dense->row(row), sum);
    return;
  }
  const auto& sparse = std::get<SparseMatrix>(matrix);
  for (Index k = sparse.starts[row]; k < sparse.starts[row + 1]; ++k)
    sum[sparse.indices[k]] += sparse.values[k];
}

void keep_rows(Matrix& matrix, Flags flags) {
  const std::vector<char> all(column_count(matrix), 1);
  std::visit([&](auto& stored) { compact(stored, flags, all); }, matrix);
}

void keep_columns(Matrix& matrix, Flags flags) {
  const std::vector<char> all(row_count(matrix), 1);
  std::visit([&](auto& stored) { compact(stored, all, flags); }, matrix);
}

}  // namespace cleave::kernels
