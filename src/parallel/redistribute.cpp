#include "parallel/redistribute.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "parallel/agree.hpp"
#include "parallel/local_transpose.hpp"

namespace cleave {
namespace {

/// For each rank, how many of the positions `held` it owns, times `width`.
std::vector<Index> counts_by_owner(Range held, const Partition& parts, Index width = 1) {
  std::vector<Index> counts = parts.sizes();
  for (int rank = 0; rank < std::ssize(counts); ++rank) {
    counts[rank] = overlap(held, parts.part(rank)).size() * width;
  }
  return counts;
}

/// Collective. Sends the values and releases them.
template <class T>
Array<T> send_away(const Communicator& communicator, Array<T>& values,
                   std::span<const Index> counts) {
  const Array<T> leaving = std::move(values);
  return communicator.exchange<T>(leaving, counts);
}

/// Collective. Sends the first row_counts[0] rows to rank 0, and so on; stacks those that arrive.
SparseMatrix exchange_rows(const Communicator& communicator, SparseMatrix matrix,
                           std::span<const Index> row_counts) {
  std::vector<Index> entry_counts;
  Index row = 0;
  for (const Index count : row_counts) {
    entry_counts.push_back(matrix.starts[row + count] - matrix.starts[row]);
    row += count;
  }
  std::adjacent_difference(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  const Array<Index> lengths =
      communicator.exchange<Index>(std::span(matrix.starts).subspan(1), row_counts);
  matrix.rows = std::ssize(lengths);
  matrix.starts.assign(matrix.rows + 1, 0);
  std::partial_sum(lengths.begin(), lengths.end(), matrix.starts.begin() + 1);
  matrix.indices = send_away(communicator, matrix.indices, entry_counts);
  matrix.values = send_away(communicator, matrix.values, entry_counts);
  return matrix;
}

/// Row i of the result joins the rows i, i + rows, i + 2 rows, ... of `stacked`.
SparseMatrix join_side_by_side(const SparseMatrix& stacked, Index rows) {
  SparseMatrix joined{.rows = rows, .columns = stacked.columns};
  joined.starts.resize(rows + 1);
  joined.indices.resize(stacked.indices.size());
  joined.values.resize(stacked.values.size());
  Index next = 0;
  for (Index i = 0; i < rows; ++i) {
    for (Index part = i; part < stacked.rows; part += rows) {
      for (Index k = stacked.starts[part]; k < stacked.starts[part + 1]; ++k, ++next) {
        joined.indices[next] = stacked.indices[k];
        joined.values[next] = stacked.values[k];
      }
    }
    joined.starts[i + 1] = next;
  }
  return joined;
}

Matrix transpose_stored(const Communicator& communicator, SparseMatrix matrix,
                        const Partition& held) {
  if (held.total() > std::numeric_limits<std::int32_t>::max()) {
    throw InputError(fmt::format("{} sparse rows are too many to split by columns", held.total()));
  }
  matrix = agree(communicator, [&] { return transposed(matrix); });
  matrix.columns = held.total();
  const auto first_row = static_cast<std::int32_t>(held.part(communicator.rank()).begin);
  for (std::int32_t& index : matrix.indices) index += first_row;

  Array<Index> work = matrix.starts;
  communicator.sum_each(work);
  for (Index j = 0; j <= matrix.rows; ++j) work[j] += j;
  const Partition parts = Partition::balanced(work, communicator.size());

  const SparseMatrix stacked = exchange_rows(communicator, std::move(matrix), parts.sizes());
  const Index rows = parts.part(communicator.rank()).size();
  return agree(communicator, [&] { return join_side_by_side(stacked, rows); });
}

Matrix transpose_stored(const Communicator& communicator, DenseMatrix matrix,
                        const Partition& held) {
  const auto allocate = [&](Index size) {
    return agree(communicator, [&] { return Array<double>(size); });
  };
  const Partition parts = Partition::even(matrix.columns, communicator.size());
  Array<double> leaving = allocate(std::ssize(matrix.values));
  copy_transposed(matrix.values.data(), matrix.rows, matrix.columns, leaving.data(), matrix.rows);
  matrix.values = Array<double>();
  const Array<double> arrived =
      send_away(communicator, leaving, counts_by_owner({0, matrix.columns}, parts, matrix.rows));

  DenseMatrix result{parts.part(communicator.rank()).size(), held.total(),
                     allocate(std::ssize(arrived))};
  const double* next = arrived.data();
  for (int sender = 0; sender < communicator.size(); ++sender) {
    const Range run = held.part(sender);
    for (Index j = 0; j < result.rows; ++j, next += run.size()) {
      std::copy_n(next, run.size(), result.row(j).begin() + run.begin);
    }
  }
  return result;
}

}  // namespace

Partition balance_rows(const Communicator& communicator, const Matrix& rows) {
  const Index count = row_count(rows);
  const Partition work = Partition::of_sizes(communicator, entry_count(rows) + count);
  if (std::ranges::max(work.sizes()) <= 1.05 * work.total() / communicator.size()) {
    return Partition::of_sizes(communicator, count);
  }
  const auto* sparse = std::get_if<SparseMatrix>(&rows);
  if (sparse == nullptr) return Partition::even(communicator.sum(count), communicator.size());

  // A row goes to the rank whose equal share of the work holds the row's middle.
  const Partition shares = Partition::even(work.total(), communicator.size());
  const Index before = work.part(communicator.rank()).begin;
  std::vector<Index> sizes(communicator.size());
  for (Index i = 0; i < count; ++i) {
    ++sizes[shares.owner(before + i + std::midpoint(sparse->starts[i], sparse->starts[i + 1]))];
  }
  communicator.sum_each(sizes);
  return Partition::of_sizes(communicator, sizes[communicator.rank()]);
}

Matrix redistribute(const Communicator& communicator, Matrix rows, const Partition& parts) {
  const Partition held = Partition::of_sizes(communicator, row_count(rows));
  if (held.sizes() == parts.sizes()) return rows;
  const Range mine = held.part(communicator.rank());
  if (auto* dense = std::get_if<DenseMatrix>(&rows)) {
    return DenseMatrix{
        parts.part(communicator.rank()).size(), dense->columns,
        send_away(communicator, dense->values, counts_by_owner(mine, parts, dense->columns))};
  }
  return exchange_rows(communicator, std::get<SparseMatrix>(std::move(rows)),
                       counts_by_owner(mine, parts));
}

Array<double> redistribute(const Communicator& communicator, Array<double> entries,
                           const Partition& parts) {
  const Partition held = Partition::of_sizes(communicator, std::ssize(entries));
  if (held.sizes() == parts.sizes()) return entries;
  return send_away(communicator, entries, counts_by_owner(held.part(communicator.rank()), parts));
}

Matrix transpose(const Communicator& communicator, Matrix rows) {
  const Partition held = Partition::of_sizes(communicator, row_count(rows));
  return std::visit(
      [&](auto& stored) { return transpose_stored(communicator, std::move(stored), held); }, rows);
}

}  // namespace cleave
