#include "problem/standard_form.hpp"

#include <fmt/core.h>

#include <numeric>

#include "cleave/functions.hpp"
#include "problem/check.hpp"
#include "problem/right_hand_side.hpp"

namespace cleave {
namespace {

/// The blocks of one side, in the order of their places.
std::vector<BlockId> blocks_on(Side side, const Layout& layout) {
  std::vector<BlockId> ids(layout.blocks.size());
  std::iota(ids.begin(), ids.end(), 0);
  std::erase_if(ids, [&](BlockId id) { return layout.blocks[id].side != side; });
  std::ranges::sort(ids, {}, [&](BlockId id) { return layout.blocks[id].range.begin; });
  return ids;
}

Terms make_terms(Side side, const Problem& problem, const Layout& layout, DeferredError& error) {
  Terms terms(error);
  for (const BlockId id : blocks_on(side, layout)) {
    const Layout::Place& place = layout.blocks[id];
    if (place.range.empty()) continue;
    terms.append(functions::zero(), place.range.begin - terms.size());  // POINT
    terms.append(problem.blocks()[id].function, place.range.size());
  }
  if (side == Side::rows) terms.append(functions::zero(), layout.rows.size() - terms.size());
  return terms;
}

bool reaches_foreign_rows(const Layout& layout) {
  const Communicator& communicator = layout.rows.communicator();
  return communicator.any(std::ranges::any_of(layout.reach, [&](Range rows) {
    return std::ranges::any_of(layout.row_map.cut(rows), [&](const RowMap::Segment& segment) {
      return segment.owner != communicator.rank();
    });
  }));
}

Coupling make_coupling(const Problem& problem, const Layout& layout, DeferredError& error) {
  const bool exchanges = reaches_foreign_rows(layout);
  // The local operator's rows are the reached ones; with no exchange, all that the rank owns.
  const std::vector<Range>& held = exchanges ? layout.reach : layout.row_map.owned();
  std::vector<Index> starts = {0};
  for (const Range rows : held) starts.push_back(starts.back() + rows.size());

  std::vector<LocalOperator::Piece> pieces;
  for (const Problem::Entry& entry : problem.entries()) {
    const Layout::Place& place = layout.blocks[entry.block];
    if (place.side == Side::rows || entry.op->rows() == 0) continue;
    const auto holder = std::ranges::upper_bound(held, entry.row, {}, &Range::end);
    const Index row = starts[holder - held.begin()] + entry.row - holder->begin;
    pieces.push_back({entry.op,
                      {{row, row + entry.op->rows()},
                       {place.range.begin, place.range.begin + entry.op->columns()}}});
  }
  return {LocalOperator(std::move(pieces), {starts.back(), layout.columns.size()}, error),
          layout.rows, layout.columns,
          exchanges ? make_allreduce_exchange(layout.rows.communicator(), layout.row_map, held)
                    : nullptr};
}

}  // namespace

StandardForm::StandardForm(const Problem& problem)
    : layout(lay_out(problem)),
      g(make_terms(Side::columns, problem, layout, error)),
      h(make_terms(Side::rows, problem, layout, error)),
      b(make_coupling(problem, layout, error)),
      c(assemble_right_hand_side(problem, layout)) {}

Point Point::zero(const Layout& layout, bool with_slack) {
  return {Vector(layout.columns), with_slack ? Vector(layout.rows) : Vector(), Vector(layout.rows)};
}

void Point::assign(const Point& other) {
  y.assign(other.y);
  if (v.exists() && other.v.exists()) v.assign(other.v);
  lambda.assign(other.lambda);
}

}  // namespace cleave
