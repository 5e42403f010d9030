#include "problem/layout.hpp"

#include <map>
#include <optional>

#include "problem/check.hpp"
#include "problem/parts.hpp"

namespace cleave {
namespace {

/// Ranges that do not overlap.
class TakenRows {
 public:
  /// Takes the range, unless part of it is taken.
  bool take(Range range) {
    if (meets(range)) return false;
    ends_[range.end] = range.begin;
    return true;
  }
  [[nodiscard]] bool meets(Range range) const {
    const auto next = ends_.upper_bound(range.begin);
    return next != ends_.end() && next->second < range.end;
  }

 private:
  std::map<Index, Index> ends_;  ///< The beginning of each range, by its end.
};

std::vector<const ProblemEntry*> local_slack_candidates(const Problem& problem) {
  std::vector<int> entry_counts(parts_of(problem).blocks.size(), 0);
  for (const ProblemEntry& entry : parts_of(problem).entries) {
    const Range covered = blocks_under(problem, entry);
    for (Index id = covered.begin; id < covered.end; ++id) ++entry_counts[id];
  }
  std::vector<const ProblemEntry*> candidates;
  TakenRows taken;
  for (const ProblemEntry& entry : parts_of(problem).entries) {
    const ProblemBlock& block = parts_of(problem).blocks[entry.block];
    if (!block.shared && block.size > 0 && entry_counts[entry.block] == 1 &&
        entry.op->columns() == block.size && !block.smooth &&
        entry.op->identity_scale().value_or(0) != 0 && taken.take(rows_of(entry))) {
      candidates.push_back(&entry);
    }
  }
  return candidates;
}

/// Collective. Where candidates of two ranks overlap, the lower rank's stays.
std::vector<const ProblemEntry*> find_slacks(const Problem& problem,
                                             const Communicator& communicator) {
  std::vector<const ProblemEntry*> slacks = local_slack_candidates(problem);
  std::vector<Range> wanted(slacks.size());
  std::ranges::transform(slacks, wanted.begin(), [](const auto* entry) { return rows_of(*entry); });
  wanted = merged(wanted);
  const Partition shares = Partition::of_sizes(communicator, std::ssize(wanted));
  std::vector<Range> earlier = communicator.concatenate<Range>(wanted, shares.sizes());
  earlier.resize(shares.part(communicator.rank()).begin);
  TakenRows taken;
  for (const Range range : merged(earlier)) taken.take(range);
  std::erase_if(slacks, [&](const auto* entry) { return taken.meets(rows_of(*entry)); });
  return slacks;
}

/// Collective. The first block that is not shared, on the first rank that has one, unless it is
/// empty or a slack.
std::optional<BlockId> find_lead(const Problem& problem, const Communicator& communicator,
                                 const std::vector<const ProblemEntry*>& slacks) {
  const auto first = std::ranges::find(parts_of(problem).blocks, false, &ProblemBlock::shared);
  const bool has_one = first != parts_of(problem).blocks.end();
  const auto first_rank =
      communicator.min<Index>(has_one ? communicator.rank() : communicator.size());
  const BlockId id = first - parts_of(problem).blocks.begin();
  if (first_rank != communicator.rank() || first->size == 0 ||
      std::ranges::count(slacks, id, &ProblemEntry::block) > 0) {
    return {};
  }
  return id;
}

}  // namespace

Layout lay_out(const Problem& problem, bool first_block_is_x) {
  const Communicator communicator(problem.communicator());
  std::vector<const ProblemEntry*> slacks = find_slacks(problem, communicator);
  const std::optional<BlockId> lead =
      first_block_is_x ? find_lead(problem, communicator, slacks) : std::nullopt;
  const bool has_lead = communicator.any(lead.has_value());
  if (has_lead) slacks.clear();

  std::vector<Layout::Place> places(parts_of(problem).blocks.size());
  std::vector<Range> claimed;
  for (const ProblemEntry* slack : slacks) {
    places[slack->block] = {Side::rows, {}, slack->op->identity_scale().value_or(1)};
    claimed.push_back(rows_of(*slack));
  }
  std::vector<Range> reach;
  for (const ProblemEntry& entry : parts_of(problem).entries) {
    if (places[entry.block].side == Side::columns) reach.push_back(rows_of(entry));
  }

  RowMap row_map(communicator, problem.rows(), claimed, reach);
  for (const ProblemEntry* slack : slacks) {
    const Index first = row_map.cut(rows_of(*slack)).front().local;
    places[slack->block].range = {first, first + slack->op->rows()};
  }
  Index next = 0;
  const auto place_columns = [&](bool shared) {
    const Index first = next;
    for (BlockId id = 0; id < places.size(); ++id) {
      const ProblemBlock& block = parts_of(problem).blocks[id];
      if (places[id].side == Side::rows || block.shared != shared) continue;
      places[id].range = {next, next + block.size};
      next += block.size;
    }
    return next - first;
  };
  const Index shared = place_columns(true);
  const Index own = place_columns(false);
  const Range lead_place = lead ? places[*lead].range : Range{};
  const Index owned_rows = row_map.owned_count();
  return {std::move(row_map),
          Space(communicator, 0, owned_rows),
          Space(communicator, shared, own),
          std::move(places),
          has_lead,
          lead_place};
}

}  // namespace cleave
