#pragma once

#include <vector>

#include "parallel/communicator.hpp"
#include "parallel/partition.hpp"

namespace cleave {

/// How a distributed vector is laid out. A rank holds the shared entries, of which all ranks have
/// equal copies, and then its own. Globally, the shared ones are followed by each rank's in turn.
class Space {
 public:
  /// Collective.
  Space(const Communicator& communicator, Index shared, Index own)
      : communicator_(communicator),
        shared_(shared),
        own_(Partition::of_sizes(communicator, own)) {}

  [[nodiscard]] const Communicator& communicator() const { return communicator_; }
  [[nodiscard]] Index shared() const { return shared_; }
  [[nodiscard]] Index size() const { return shared_ + own().size(); }
  [[nodiscard]] Index global_size() const { return shared_ + own_.total(); }
  [[nodiscard]] Index global_index(Index local) const {
    return local < shared_ ? local : local + own().begin;
  }
  /// The entries that this rank adds to a sum over all ranks, so that each counts once.
  [[nodiscard]] Range counted() const { return {communicator_.is_root() ? 0 : shared_, size()}; }

  /// Collective.
  [[nodiscard]] double dot(ConstSpan x, ConstSpan y) const;
  /// Collective. Replaces the ranks' shares of the shared entries by their sums.
  void sum_shared(Span local) const { communicator_.sum_each(local.first(shared_)); }
  /// Collective. The whole vector, on every rank.
  [[nodiscard]] std::vector<double> gather(ConstSpan local) const;
  /// This rank's entries of a whole vector.
  void select(ConstSpan whole, Span local) const;

 private:
  [[nodiscard]] Range own() const { return own_.part(communicator_.rank()); }

  Communicator communicator_;
  Index shared_;
  Partition own_;
};

}  // namespace cleave
