#include "kernels/select.hpp"

#include <cblas.h>

#include <numeric>
#include <vector>

#include "kernels/entries.hpp"
#include "kernels/spans.hpp"
#include "parallel/activity.hpp"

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

void prefetch_row(const DenseMatrix& matrix, Index row) {
  const ConstSpan values = matrix.row(row);
  for (std::size_t j = 0; j < std::min<std::size_t>(values.size(), 256); j += 8)
    __builtin_prefetch(&values[j], 0, 2);
}

void prefetch_row(const SparseMatrix& matrix, Index row) {
  __builtin_prefetch(matrix.values.data() + matrix.starts[row]);
  __builtin_prefetch(matrix.indices.data() + matrix.starts[row]);
}

double row_product(const DenseMatrix& matrix, Index row, ConstSpan x) {
  return cblas_ddot(static_cast<int>(matrix.columns), matrix.row(row).data(), 1, x.data(), 1);
}

double row_product(const SparseMatrix& matrix, Index row, ConstSpan x) {
  return sum_over({matrix.starts[row], matrix.starts[row + 1]},
                  [&](Index k) { return matrix.values[k] * x[matrix.indices[k]]; });
}

}  // namespace

Matrix submatrix(const Matrix& matrix, Positions rows, Positions columns) {
  const Timed timed(Activity::kernels);
  return std::visit([&](const auto& stored) { return copy_part(stored, rows, columns); }, matrix);
}

void add_row(const Matrix& matrix, Index row, double factor, Span sum) {
  for_each_in_row(matrix, row, [=](Index j, double value) { sum[j] += factor * value; });
}

double multiply_row(const Matrix& matrix, Index row, ConstSpan x) {
  return std::visit([&](const auto& stored) { return row_product(stored, row, x); }, matrix);
}

Array<double> multiply_rows(const Matrix& matrix, Positions rows, ConstSpan x) {
  const Timed timed(Activity::kernels);
  Array<double> products(rows.size());
  std::visit(
      [&](const auto& stored) {
        for (std::size_t k = 0; k < rows.size(); ++k) {
          if (k + 4 < rows.size()) prefetch_row(stored, rows[k + 4]);
          products[k] = row_product(stored, rows[k], x);
        }
      },
      matrix);
  return products;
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
