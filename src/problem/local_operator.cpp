#include "problem/local_operator.hpp"

#include <algorithm>
#include <utility>

#include "kernels/spans.hpp"
#include "parallel/activity.hpp"
#include "parallel/partition.hpp"
#include "parallel/row_map.hpp"

namespace cleave {

LocalOperator::LocalOperator(std::vector<Piece> pieces, BySide<Index> size, DeferredError& error)
    : pieces_(std::move(pieces)), size_(size), error_(&error) {
  if (pieces_.empty()) return;
  const auto costliest =
      std::ranges::max_element(pieces_, {}, [](const Piece& piece) { return piece.op->cost(); });
  costliest_ = costliest - pieces_.begin();
  const Side side = panel_side();
  costliest_is_alone_ = std::ranges::all_of(pieces_, [&](const Piece& piece) {
    return &piece == &*costliest || overlap(piece.place[side], costliest->place[side]).empty();
  });
}

Index LocalOperator::cost() const {
  Index total = 0;
  for (const Piece& piece : pieces_) total += piece.op->cost();
  return total;
}

Side LocalOperator::panel_side() const {
  return pieces_.empty() ? Side::rows : pieces_[costliest_].op->panel_side();
}

bool LocalOperator::is_disjoint(Side side) const {
  std::vector<Range> ranges;
  Index counted_twice = 0;
  for (const Piece& piece : pieces_) {
    ranges.push_back(piece.place[side]);
    counted_twice += piece.place[side].size();
  }
  for (const Range range : merged(ranges)) counted_twice -= range.size();
  return counted_twice == 0;
}

void LocalOperator::add_products(Side result, ConstSpan in, Span out, const Piece* skipped) const {
  error_->attempt([&] {
    for (const Piece& piece : pieces_) {
      if (&piece == skipped) continue;
      piece.op->multiply(result, slice(in, piece.place[opposite(result)]),
                         slice(out, piece.place[result]));
    }
  });
}

void LocalOperator::multiply(Side result, ConstSpan in, Span out) const {
  const Timed timed(Activity::kernels);
  std::ranges::fill(out, 0);
  add_products(result, in, out, nullptr);
}

bool LocalOperator::multiply_squares(Side result, ConstSpan in, Span out) const {
  const Timed timed(Activity::kernels);
  std::ranges::fill(out, 0);
  bool known = false;
  error_->attempt([&] {
    known = std::ranges::all_of(pieces_, [&](const Piece& piece) {
      return piece.op->multiply_squares(result, slice(in, piece.place[opposite(result)]),
                                        slice(out, piece.place[result]));
    });
  });
  return known;
}

void LocalOperator::sweep(Side side, ConstSpan in, const PanelStep& step, Span out) {
  const Timed timed(Activity::kernels);
  const Piece* fused = !pieces_.empty() && panel_side() == side ? &pieces_[costliest_] : nullptr;
  const Range swept = fused == nullptr ? Range{} : fused->place[side];
  const std::array<Range, 2> rest = {Range{0, swept.begin}, Range{swept.end, size_[side]}};
  // Where the fused piece is alone, its part of this buffer is never touched and takes no memory.
  between_[side].resize(size_[side]);
  const Span between = between_[side];

  if (!costliest_is_alone_) std::ranges::fill(slice(between, swept), 0);
  for (const Range range : rest) std::ranges::fill(slice(between, range), 0);
  add_products(side, in, between, fused);
  for (const Range range : rest) {
    if (!range.empty()) step(range.begin, slice(between, range));
  }
  std::ranges::fill(out, 0);
  if (fused != nullptr) {
    const auto joint_step = [&](Index first, Span panel) {
      const Span others = between.subspan(swept.begin + first, panel.size());
      if (!costliest_is_alone_) add_scaled(1, others, panel);
      step(swept.begin + first, panel);
      if (!costliest_is_alone_) std::ranges::copy(panel, others.begin());
    };
    const Range far = fused->place[opposite(side)];
    error_->attempt([&] { fused->op->sweep(slice(in, far), joint_step, slice(out, far)); });
  }
  add_products(opposite(side), between, out, fused);
}

}  // namespace cleave
