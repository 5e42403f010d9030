#pragma once

#include <span>
#include <vector>

#include "cleave/types.hpp"
#include "parallel/communicator.hpp"

namespace cleave {

/// Positions 0, 1, ... divided into consecutive parts, one for each rank. A part may be empty.
class Partition {
 public:
  /// Parts whose sizes differ by one at most.
  static Partition even(Index total, int parts);
  /// Parts of nearly equal work. `cumulative_work[i]` is the work before position i, and its last
  /// entry the total, as in the row starts of a sparse matrix.
  static Partition balanced(std::span<const Index> cumulative_work, int parts);
  /// Collective. The parts that the ranks hold now.
  static Partition of_sizes(const Communicator& communicator, Index local_size);

  [[nodiscard]] Index total() const { return starts_.back(); }
  [[nodiscard]] Range part(int rank) const { return {starts_[rank], starts_[rank + 1]}; }
  [[nodiscard]] std::vector<Index> sizes() const;
  [[nodiscard]] int owner(Index position) const;

 private:
  std::vector<Index> starts_ = {0};
};

/// This rank's part of Partition::even.
[[nodiscard]] inline Range even_share(const Communicator& communicator, Index total) {
  return Partition::even(total, communicator.size()).part(communicator.rank());
}

/// The positions in both ranges; of size 0 if there are none.
[[nodiscard]] inline Range overlap(Range a, Range b) {
  const Index begin = std::max(a.begin, b.begin);
  return {begin, std::max(begin, std::min(a.end, b.end))};
}

}  // namespace cleave
