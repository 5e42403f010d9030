#include <algorithm>
#include <functional>

#include "parallel/partition.hpp"
#include "parallel/row_exchange.hpp"

namespace cleave {
namespace {

/// Consecutive entries that are copied between two vectors.
struct Run {
  Index near;
  Index far;
  Index count;
};

void add_near_to_far(const std::vector<Run>& runs, ConstSpan near, Span far) {
  for (const Run run : runs) {
    for (Index i = 0; i < run.count; ++i) far[run.far + i] += near[run.near + i];
  }
}

class AllreduceExchange final : public RowExchange {
 public:
  AllreduceExchange(const Communicator& communicator, const RowMap& map,
                    const std::vector<Range>& reach)
      : communicator_(communicator), counts_(communicator.size(), 0) {
    const std::vector<Slot> slots = lay_out_common_rows(map, reach);
    Index position = 0;
    for (const Range rows : reach) {
      for (const RowMap::Segment& piece : map.cut(rows)) {
        if (piece.owner == communicator.rank()) {
          reached_to_owned_.push_back({position, piece.local, piece.rows.size()});
        } else {
          const Slot& slot = *std::ranges::partition_point(
              slots, [&](const Slot& other) { return other.rows.end <= piece.rows.begin; });
          const Index offset = slot.offset + piece.rows.begin - slot.rows.begin;
          reached_to_common_.push_back({position, offset, piece.rows.size()});
          senders_.push_back(piece.owner);
        }
        position += piece.rows.size();
      }
    }
  }

  void sum_to_owners(ConstSpan reached, Span owned) override {
    std::ranges::fill(common_, 0);
    add_near_to_far(reached_to_common_, reached, common_);
    communicator_.sum_each(common_);
    std::ranges::fill(owned, 0);
    add_near_to_far(common_to_owned_, common_, owned);
    add_near_to_far(reached_to_owned_, reached, owned);
  }

  void spread(ConstSpan owned, Span reached, Span flags) override {
    // Each rank sends its common rows and then its flags.
    std::vector<double> mine;
    for (const Run run : common_to_owned_) {
      mine.insert(mine.end(), owned.begin() + run.far, owned.begin() + run.far + run.count);
    }
    mine.insert(mine.end(), flags.begin(), flags.end());
    std::vector<Index> counts = counts_;
    for (Index& count : counts) count += std::ssize(flags);
    const std::vector<double> all = communicator_.concatenate<double>(mine, counts);

    std::ranges::fill(flags, 0);
    for (Index end = 0; const Index count : counts) {
      end += count;
      std::transform(flags.begin(), flags.end(), all.begin() + end - std::ssize(flags),
                     flags.begin(), std::plus{});
    }
    for (std::size_t k = 0; k < senders_.size(); ++k) {
      const Run run = reached_to_common_[k];
      std::copy_n(&all[run.far + senders_[k] * flags.size()], run.count, &reached[run.near]);
    }
    for (const Run run : reached_to_owned_) {
      std::copy_n(&owned[run.far], run.count, &reached[run.near]);
    }
  }

 private:
  /// Where some rows lie in `common_`.
  struct Slot {
    Range rows;
    Index offset;
  };

  /// Common rows are those that a rank reaches and does not own. They are grouped by owner.
  std::vector<Slot> lay_out_common_rows(const RowMap& map, const std::vector<Range>& reach) {
    const std::vector<Range> foreign = foreign_rows(communicator_, map, reach);
    std::vector<RowMap::Segment> pieces;
    for (const Range rows : merged(communicator_.concatenate<Range>(foreign))) {
      std::ranges::copy(map.cut(rows), std::back_inserter(pieces));
    }
    std::ranges::sort(pieces, {}, [](const RowMap::Segment& piece) {
      return std::pair(piece.owner, piece.local);
    });

    std::vector<Slot> slots;
    Index offset = 0;
    for (const RowMap::Segment& piece : pieces) {
      slots.push_back({piece.rows, offset});
      if (piece.owner == communicator_.rank()) {
        common_to_owned_.push_back({offset, piece.local, piece.rows.size()});
      }
      counts_[piece.owner] += piece.rows.size();
      offset += piece.rows.size();
    }
    common_.resize(offset);
    std::ranges::sort(slots, {}, [](const Slot& slot) { return slot.rows.begin; });
    return slots;
  }

  Communicator communicator_;
  std::vector<Index> counts_;  ///< The common rows that each rank owns.
  Array<double> common_;
  std::vector<Run> reached_to_owned_;
  std::vector<Run> reached_to_common_;
  std::vector<int> senders_;  ///< The owner of each run of `reached_to_common_`.
  std::vector<Run> common_to_owned_;
};

}  // namespace

std::unique_ptr<RowExchange> make_allreduce_exchange(const Communicator& communicator,
                                                     const RowMap& map,
                                                     const std::vector<Range>& reach) {
  return std::make_unique<AllreduceExchange>(communicator, map, reach);
}

}  // namespace cleave
