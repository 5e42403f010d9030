#pragma once

#include <vector>

#include "parallel/partition.hpp"

namespace cleave {

/// Moves a vector between the order in which the ranks hold it and even shares of its global order.
/// Every call is collective.
class Reordering {
 public:
  /// `positions` has the global position of each of this rank's entries. Several ranks may hold
  /// one.
  Reordering(const Communicator& communicator, const std::vector<Index>& positions, Index total);

  [[nodiscard]] Range share() const { return shares_.part(communicator_.rank()); }

  [[nodiscard]] Array<double> to_share(ConstSpan held) const;
  void from_share(ConstSpan share, Span held) const;

 private:
  Communicator communicator_;
  Partition shares_;
  std::vector<Index> order_;  ///< This rank's entries, by the rank whose share they are in.
  std::vector<Index> sent_counts_;
  Array<Index> arriving_;  ///< The positions that come here, in the senders' order.
  std::vector<Index> arriving_counts_;
};

/// Each position in the ranges, one range after the other.
[[nodiscard]] std::vector<Index> positions_in(const std::vector<Range>& ranges);

}  // namespace cleave
