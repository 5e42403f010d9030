#include "io/storage.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "kernels/spans.hpp"

namespace cleave::io {
namespace {

ConstSpan stored_values(const Matrix& matrix) {
  return std::visit([](const auto& stored) { return ConstSpan(stored.values); }, matrix);
}

void sort_by_index(std::span<std::int32_t> indices, Span values) {
  // The position breaks ties, which keeps repeated entries in order.
  std::vector<std::tuple<std::int32_t, std::size_t, double>> entries(indices.size());
  for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = {indices[k], k, values[k]};
  std::ranges::sort(entries);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    std::tie(indices[k], std::ignore, values[k]) = entries[k];
  }
}

}  // namespace

Index count_nonzeros(const Matrix& matrix) {
  return entry_count(matrix) - std::ranges::count(stored_values(matrix), 0.0);
}

SparseMatrix to_sparse(Matrix matrix) {
  if (auto* sparse = std::get_if<SparseMatrix>(&matrix)) return std::move(*sparse);
  const auto& dense = std::get<DenseMatrix>(matrix);
  SparseMatrix sparse{.rows = dense.rows, .columns = dense.columns};
  sparse.values.reserve(count_nonzeros(matrix));
  sparse.indices.reserve(sparse.values.capacity());
  for (Index i = 0; i < dense.rows; ++i) {
    const ConstSpan row = dense.row(i);
    for (std::int32_t j = 0; j < dense.columns; ++j) {
      if (row[j] == 0) continue;
      sparse.indices.push_back(j);
      sparse.values.push_back(row[j]);
    }
    sparse.starts.push_back(std::ssize(sparse.values));
  }
  return sparse;
}

void canonicalise(SparseMatrix& matrix) {
  Index kept = 0;
  Index k = 0;
  for (Index i = 0; i < matrix.rows; ++i) {
    const Index end = matrix.starts[i + 1];
    const auto indices = std::span(matrix.indices).subspan(k, end - k);
    if (!std::ranges::is_sorted(indices)) {
      sort_by_index(indices, Span(matrix.values).subspan(k, end - k));
    }
    while (k < end) {
      const std::int32_t column = matrix.indices[k];
      double sum = 0;
      for (; k < end && matrix.indices[k] == column; ++k) sum += matrix.values[k];
      if (sum == 0) continue;
      matrix.indices[kept] = column;
      matrix.values[kept++] = sum;
    }
    matrix.starts[i + 1] = kept;
  }
  matrix.indices.resize(kept);
  matrix.values.resize(kept);
}

void append_rows(SparseMatrix& matrix, SparseMatrix lower) {
  if (matrix.rows == 0) {
    matrix = std::move(lower);
    return;
  }
  const Index before = matrix.starts.back();
  for (Index i = 1; i <= lower.rows; ++i) matrix.starts.push_back(before + lower.starts[i]);
  matrix.indices.insert(matrix.indices.end(), lower.indices.begin(), lower.indices.end());
  matrix.values.insert(matrix.values.end(), lower.values.begin(), lower.values.end());
  matrix.rows += lower.rows;
}

std::optional<Index> find_non_finite(ConstSpan values) {
  // 0 x is 0 unless x is infinite or not a number, and a sum vectorises where a search does not.
  if (sum_over({0, std::ssize(values)}, [&](Index k) { return 0 * values[k]; }) == 0)
    return std::nullopt;
  const auto found = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
  return found - values.begin();
}

std::optional<Triplet> find_non_finite(const Matrix& matrix) {
  const ConstSpan values = stored_values(matrix);
  const std::optional<Index> k = find_non_finite(values);
  if (!k) return std::nullopt;
  if (const auto* sparse = std::get_if<SparseMatrix>(&matrix)) {
    const Index row = std::ranges::upper_bound(sparse->starts, *k) - sparse->starts.begin() - 1;
    return Triplet{row, sparse->indices[*k], values[*k]};
  }
  return Triplet{*k / column_count(matrix), *k % column_count(matrix), values[*k]};
}

}  // namespace cleave::io
