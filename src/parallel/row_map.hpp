#pragma once

#include <vector>

#include "parallel/communicator.hpp"

namespace cleave {

/// Which rank owns each constraint row. A rank keeps its rows in increasing order.
class RowMap {
 public:
  /// Consecutive rows of one rank, and where the first of them is among that rank's.
  struct Segment {
    Range rows;
    int owner = 0;
    Index local = 0;
  };

  /// Collective. A row goes to the rank that `claimed` it; claims must not overlap. Other rows are
  /// divided evenly among the ranks that have `touched` them, and the rest go to rank 0.
  RowMap(const Communicator& communicator, Index rows, const std::vector<Range>& claimed,
         const std::vector<Range>& touched);

  [[nodiscard]] Index owned_count() const { return owned_count_; }
  /// This rank's rows.
  [[nodiscard]] const std::vector<Range>& owned() const { return owned_; }
  /// The pieces that ownership cuts these rows into.
  [[nodiscard]] std::vector<Segment> cut(Range rows) const;

 private:
  void append(Range rows, int owner);

  std::vector<Segment> segments_;
  std::vector<Range> owned_;
  Index owned_count_ = 0;
};

/// The same positions as increasing ranges, none of them empty or adjacent.
[[nodiscard]] std::vector<Range> merged(std::vector<Range> ranges);

}  // namespace cleave
