#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cleave/matrix.hpp"
#include "parallel/communicator.hpp"

namespace cleave {

/// Moves rows between the ranks, once, so that all rows of a level lie together on one.
///
/// Over all ranks the rows end up sorted by level, with those that have none last, and otherwise in
/// their given order. That does not depend on the number of ranks, so checkpoints do not either.
/// Every call but the getters is collective.
class LevelOrder {
 public:
  /// `levels` has each of this rank's rows' level, or `counts.size()` for none. `counts` has the
  /// rows of each level over all ranks.
  LevelOrder(const Communicator& communicator, const Array<std::int32_t>& levels,
             std::span<const Index> counts);

  [[nodiscard]] Range own_levels() const { return own_levels_; }
  /// This rank's rows afterwards.
  [[nodiscard]] Index rows() const { return rows_; }

  /// Moves `width` values for each row.
  template <class T>
  [[nodiscard]] Array<T> move(Array<T> values, Index width = 1) const {
    values = in_order(values, sent_, width);
    if (communicator_.size() == 1) return values;
    std::vector<Index> counts = sent_counts_;
    for (Index& count : counts) count *= width;
    values = communicator_.exchange<T>(values, counts);
    return in_order(values, arrived_, width);
  }
  [[nodiscard]] Matrix move(Matrix rows) const;
  /// Undoes `move`.
  [[nodiscard]] Array<double> move_back(Array<double> values) const;

 private:
  using Order = Array<std::uint32_t>;

  template <class T>
  static Array<T> in_order(const Array<T>& values, const Order& order, Index width) {
    Array<T> sorted(values.size());
    for (Index i = 0; i < std::ssize(order); ++i) {
      for (Index j = 0; j < width; ++j) sorted[i * width + j] = values[order[i] * width + j];
    }
    return sorted;
  }

  Communicator communicator_;
  Range own_levels_;
  Index rows_ = 0;
  Order sent_;     ///< The given rows, in the order in which they are sent.
  Order arrived_;  ///< The rows that arrive, in their final order. Not used on one rank.
  std::vector<Index> sent_counts_;
  std::vector<Index> arrived_counts_;
};

}  // namespace cleave
