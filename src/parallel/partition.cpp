#include "parallel/partition.hpp"

#include <algorithm>
#include <numeric>

namespace cleave {

Partition Partition::even(Index total, int parts) {
  Partition partition;
  for (Index part = 1; part <= parts; ++part) {
    partition.starts_.push_back(total / parts * part + std::min(part, total % parts));
  }
  return partition;
}

Partition Partition::balanced(std::span<const Index> cumulative_work, int parts) {
  Partition partition = even(cumulative_work.back(), parts);
  for (Index& start : partition.starts_) {
    start = std::ranges::lower_bound(cumulative_work, start) - cumulative_work.begin();
  }
  partition.starts_.back() = std::ssize(cumulative_work) - 1;
  return partition;
}

Partition Partition::of_sizes(const Communicator& communicator, Index local_size) {
  Partition partition;
  for (const Index size : communicator.gather(local_size)) {
    partition.starts_.push_back(partition.total() + size);
  }
  return partition;
}

std::vector<Index> Partition::sizes() const {
  std::vector<Index> sizes(starts_.size() - 1);
  std::transform(starts_.begin() + 1, starts_.end(), starts_.begin(), sizes.begin(), std::minus{});
  return sizes;
}

int Partition::owner(Index position) const {
  return static_cast<int>(std::ranges::upper_bound(starts_, position) - starts_.begin()) - 1;
}

}  // namespace cleave
