#include "problem/assemble_coupling.hpp"

#include <algorithm>
#include <utility>

#include "cleave/operators.hpp"
#include "kernels/compress.hpp"
#include "problem/check.hpp"
#include "problem/parts.hpp"

namespace cleave {
namespace {

/// A rank's operators, with global rows and local columns.
struct Sorted {
  std::vector<LocalOperator::Piece> whole;
  std::vector<Triplet> entries;  ///< Of the sparse ones.
};

Sorted sort_operators(const Problem& problem, const Layout& layout) {
  Sorted sorted;
  for (const ProblemEntry& entry : parts_of(problem).entries) {
    const Layout::Place& place = layout.blocks[entry.block];
    if (place.side == Side::rows || entry.op->rows() == 0) continue;
    const Index column = place.range.begin;
    if (const std::optional<std::vector<Triplet>> entries = entry.op->sparse_entries()) {
      for (const Triplet& local : *entries) {
        sorted.entries.push_back({entry.row + local.row, column + local.column, local.value});
      }
    } else {
      sorted.whole.push_back({entry.op, {rows_of(entry), {column, column + entry.op->columns()}}});
    }
  }
  return sorted;
}

std::vector<Range> reach_of(const Sorted& sorted) {
  std::vector<Range> reach;
  reach.reserve(sorted.whole.size());
  for (const LocalOperator::Piece& piece : sorted.whole) reach.push_back(piece.place.rows);
  if (sorted.entries.empty()) return merged(reach);

  const auto [first, last] = std::ranges::minmax(sorted.entries, {}, &Triplet::row);
  std::vector<bool> is_occupied(last.row - first.row + 1, false);
  for (const Triplet& entry : sorted.entries) is_occupied[entry.row - first.row] = true;
  for (Index row = first.row; row <= last.row; ++row) {
    if (!is_occupied[row - first.row]) continue;
    if (reach.empty() || reach.back().end != row) reach.push_back({row, row});
    ++reach.back().end;
  }
  return merged(reach);
}

/// Numbers the rows of increasing ranges from 0.
class Numbering {
 public:
  explicit Numbering(const std::vector<Range>& ranges) : ranges_(ranges) {
    for (const Range rows : ranges) starts_.push_back(starts_.back() + rows.size());
  }
  [[nodiscard]] Index size() const { return starts_.back(); }
  [[nodiscard]] Index operator()(Index row) const {
    const auto holder = std::ranges::upper_bound(ranges_, row, {}, &Range::end);
    return starts_[holder - ranges_.begin()] + row - holder->begin;
  }

 private:
  const std::vector<Range>& ranges_;
  std::vector<Index> starts_ = {0};
};

/// One piece for all entries, over the smallest rectangle that holds them.
LocalOperator::Piece joined_piece(std::vector<Triplet> entries, Side swept) {
  const auto [top, bottom] = std::ranges::minmax(entries, {}, &Triplet::row);
  const auto [left, right] = std::ranges::minmax(entries, {}, &Triplet::column);
  const BySide<Range> place = {{top.row, bottom.row + 1}, {left.column, right.column + 1}};
  for (Triplet& entry : entries) {
    entry.row -= place.rows.begin;
    entry.column -= place.columns.begin;
  }
  SparseMatrix lines =
      kernels::compress(swept, place[swept].size(), place[opposite(swept)].size(), entries);
  return {swept == Side::rows ? operators::matrix(std::move(lines))
                              : operators::transposed(std::move(lines)),
          place};
}

}  // namespace

Coupling assemble_coupling(const Problem& problem, const Layout& layout, DeferredError& error) {
  const Communicator& communicator = layout.rows.communicator();
  Sorted sorted = agree(communicator, [&] { return sort_operators(problem, layout); });
  const std::vector<Range> reach = reach_of(sorted);
  std::unique_ptr<RowExchange> exchange = make_row_exchange(communicator, layout.row_map, reach);

  // The local operator's rows are the reached ones; with no exchange, all that the rank owns.
  const Numbering local(exchange ? reach : layout.row_map.owned());
  for (LocalOperator::Piece& piece : sorted.whole) {
    const Index first = local(piece.place.rows.begin);
    piece.place.rows = {first, first + piece.op->rows()};
  }
  for (Triplet& entry : sorted.entries) entry.row = local(entry.row);
  if (!sorted.entries.empty()) {
    // A sweep can fuse only the side that needs no message; if both can, the longer.
    const bool by_rows =
        !exchange && (layout.columns.shared() > 0 || local.size() > layout.columns.size());
    sorted.whole.push_back(
        joined_piece(std::move(sorted.entries), by_rows ? Side::rows : Side::columns));
  }
  return {LocalOperator(std::move(sorted.whole), {local.size(), layout.columns.size()}, error),
          layout.rows, layout.columns, std::move(exchange)};
}

}  // namespace cleave
