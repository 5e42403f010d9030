#include "models/regression/data/level_order.hpp"

#include <limits>
#include <numeric>
#include <utility>

#include "parallel/partition.hpp"

namespace cleave {
namespace {

/// A stable counting sort, for keys from `keys.begin` to `keys.end`. Larger ones count as the last.
Array<std::uint32_t> order_by(const Array<std::int32_t>& levels, Range keys) {
  const auto bucket = [&](Index level) { return std::min(level, keys.end) - keys.begin; };
  std::vector<std::uint32_t> next(keys.size() + 2, 0);
  for (const std::int32_t level : levels) ++next[bucket(level) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Array<std::uint32_t> order(levels.size());
  for (std::uint32_t i = 0; i < levels.size(); ++i) order[next[bucket(levels[i])]++] = i;
  return order;
}

SparseMatrix rows_in_order(const SparseMatrix& rows, const Array<std::uint32_t>& order) {
  SparseMatrix sorted{.rows = rows.rows, .columns = rows.columns};
  sorted.indices.reserve(rows.indices.size());
  sorted.values.reserve(rows.values.size());
  for (const Index i : order) {
    for (Index k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
      sorted.indices.push_back(rows.indices[k]);
      sorted.values.push_back(rows.values[k]);
    }
    sorted.starts.push_back(std::ssize(sorted.values));
  }
  return sorted;
}

Array<double> in_given_order(const Array<double>& values, const Array<std::uint32_t>& order) {
  Array<double> given(values.size());
  for (std::size_t i = 0; i < order.size(); ++i) given[order[i]] = values[i];
  return given;
}

}  // namespace

LevelOrder::LevelOrder(const Communicator& communicator, const Array<std::int32_t>& levels,
                       std::span<const Index> counts)
    : communicator_(communicator), sent_counts_(communicator.size(), 0) {
  // A level goes to the rank whose even share of the sorted rows holds its first.
  const Index total = communicator.sum(std::ssize(levels));
  const Partition even = Partition::even(total, communicator.size());
  const Index none = std::ssize(counts);
  std::vector<int> owners(none);
  Index place = 0;
  for (Index level = 0; level < none; place += counts[level++])
    owners[level] = even.owner(std::min(place, total - 1));
  const auto own = std::ranges::equal_range(owners, communicator.rank());
  own_levels_ = {own.begin() - owners.begin(), own.end() - owners.begin()};

  place += Partition::of_sizes(communicator, std::ranges::count(levels, none))
               .part(communicator.rank())
               .begin;
  for (const std::int32_t level : levels)
    ++sent_counts_[level < none ? owners[level] : even.owner(place++)];
  const Array<Index> arriving =
      communicator.exchange<Index>(sent_counts_, std::vector<Index>(communicator.size(), 1));
  arrived_counts_.assign(arriving.begin(), arriving.end());
  rows_ = std::reduce(arriving.begin(), arriving.end());
  if (communicator.max(std::max(rows_, std::ssize(levels))) >
      std::numeric_limits<std::uint32_t>::max())
    throw InputError(
        "data with factors may have at most 4,294,967,295 rows on a rank: use more ranks");

  sent_ = order_by(levels, {0, none});
  if (communicator.size() > 1)
    arrived_ = order_by(
        communicator.exchange<std::int32_t>(in_order(levels, sent_, 1), sent_counts_), own_levels_);
}

Matrix LevelOrder::move(Matrix rows) const {
  if (auto* dense = std::get_if<DenseMatrix>(&rows))
    return DenseMatrix{rows_, dense->columns, move(std::move(dense->values), dense->columns)};
  SparseMatrix sorted = rows_in_order(std::get<SparseMatrix>(std::exchange(rows, {})), sent_);
  if (communicator_.size() == 1) return sorted;

  std::vector<Index> entry_counts;
  for (Index first = 0; const Index count : sent_counts_) {
    entry_counts.push_back(sorted.starts[first + count] - sorted.starts[first]);
    first += count;
  }
  std::adjacent_difference(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());
  const Array<Index> lengths =
      communicator_.exchange(std::span<const Index>(sorted.starts).subspan(1), sent_counts_);
  sorted.rows = rows_;
  sorted.starts.assign(rows_ + 1, 0);
  std::partial_sum(lengths.begin(), lengths.end(), sorted.starts.begin() + 1);
  sorted.indices = communicator_.exchange<std::int32_t>(sorted.indices, entry_counts);
  sorted.values = communicator_.exchange<double>(sorted.values, entry_counts);
  return rows_in_order(sorted, arrived_);
}

Array<double> LevelOrder::move_back(Array<double> values) const {
  if (communicator_.size() > 1)
    values = communicator_.exchange<double>(in_given_order(values, arrived_), arrived_counts_);
  return in_given_order(values, sent_);
}

}  // namespace cleave
