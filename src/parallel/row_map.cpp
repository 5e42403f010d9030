#include "parallel/row_map.hpp"

#include <algorithm>
#include <set>

#include "parallel/partition.hpp"

namespace cleave {
namespace {

/// Where a rank's interest in rows starts or ends.
struct Boundary {
  Index row;
  int rank;
  bool is_claim;
  bool opens;
};

std::vector<Boundary> all_boundaries(const Communicator& communicator,
                                     const std::vector<Range>& claimed,
                                     const std::vector<Range>& touched) {
  std::vector<Boundary> mine;
  for (const bool is_claim : {true, false}) {
    for (const Range range : merged(is_claim ? claimed : touched)) {
      mine.push_back({range.begin, communicator.rank(), is_claim, true});
      mine.push_back({range.end, communicator.rank(), is_claim, false});
    }
  }
  std::vector<Boundary> all = communicator.concatenate<Boundary>(mine);
  std::ranges::sort(all, {}, &Boundary::row);
  return all;
}

}  // namespace

std::vector<Range> merged(std::vector<Range> ranges) {
  std::ranges::sort(ranges, {}, &Range::begin);
  std::vector<Range> result;
  for (const Range range : ranges) {
    if (range.empty()) continue;
    if (!result.empty() && range.begin <= result.back().end) {
      result.back().end = std::max(result.back().end, range.end);
    } else {
      result.push_back(range);
    }
  }
  return result;
}

RowMap::RowMap(const Communicator& communicator, Index rows, const std::vector<Range>& claimed,
               const std::vector<Range>& touched) {
  std::set<int> claiming;
  std::set<int> touching;
  Index next = 0;
  for (const Boundary& boundary : all_boundaries(communicator, claimed, touched)) {
    const std::set<int>& candidates = claiming.empty() ? touching : claiming;
    if (candidates.empty()) {
      append({next, boundary.row}, 0);
    } else if (next < boundary.row) {
      const auto shares = Partition::even(boundary.row - next, static_cast<int>(candidates.size()));
      for (int share = 0; const int rank : candidates) {
        const Range part = shares.part(share++);
        append({next + part.begin, next + part.end}, rank);
      }
    }
    next = boundary.row;
    std::set<int>& interested = boundary.is_claim ? claiming : touching;
    if (boundary.opens) {
      interested.insert(boundary.rank);
    } else {
      interested.erase(boundary.rank);
    }
  }
  append({next, rows}, 0);

  std::vector<Index> counts(communicator.size(), 0);
  for (Segment& segment : segments_) {
    segment.local = counts[segment.owner];
    counts[segment.owner] += segment.rows.size();
    if (segment.owner == communicator.rank()) owned_.push_back(segment.rows);
  }
  owned_count_ = counts[communicator.rank()];
}

void RowMap::append(Range rows, int owner) {
  if (rows.empty()) return;
  if (!segments_.empty() && segments_.back().owner == owner) {
    segments_.back().rows.end = rows.end;
  } else {
    segments_.push_back({rows, owner});
  }
}

std::vector<RowMap::Segment> RowMap::cut(Range rows) const {
  std::vector<Segment> pieces;
  auto segment = std::ranges::partition_point(
      segments_, [&](const Segment& candidate) { return candidate.rows.end <= rows.begin; });
  for (; segment != segments_.end(); ++segment) {
    const Range common = overlap(segment->rows, rows);
    if (common.empty()) break;
    pieces.push_back({common, segment->owner, segment->local + common.begin - segment->rows.begin});
  }
  return pieces;
}

}  // namespace cleave
