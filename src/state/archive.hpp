#pragma once

#include <map>
#include <string>
#include <vector>

#include "cleave/operator.hpp"
#include "parallel/reordering.hpp"
#include "state/store.hpp"

namespace cleave {

/// The place of each of a rank's rows and variables in an order that no number of ranks changes.
/// Variables go by the name of their block; blocks of one name are its pieces, in rank order.
struct GlobalOrder {
  Communicator communicator;
  Reordering rows;
  Reordering columns;
  /// The sizes of the blocks in the column space, by the hashes of their names, which is their
  /// order.
  std::map<Index, Index> block_sizes;
};

/// Saves or restores state, whichever its store does, so that each class lists its state once.
/// Every call is collective.
class Archive {
 public:
  /// `has_same_ranks` says whether each rank holds just what it did when the state was saved.
  Archive(Store& store, const GlobalOrder& order, bool has_same_ranks)
      : store_(store), order_(order), has_same_ranks_(has_same_ranks) {}

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] bool is_reading() const { return store_.is_reading(); }
  [[nodiscard]] bool has_same_ranks() const { return has_same_ranks_; }
  /// That of the file's format: the latest, unless an older file is being read.
  [[nodiscard]] Index version() const { return store_.version(); }
  /// Whether a member is there to be read. When writing, any is.
  [[nodiscard]] bool has(const std::string& name) const { return store_.has(name); }

  template <class... Numbers>
  void scalars(const std::string& name, Numbers&... numbers) {
    store_.scalars(name, numbers...);
  }
  template <class List>
  void list(const std::string& name, List& numbers) {
    store_.list(name, numbers);
  }

  /// A vector over the rows or the columns.
  void vector(const std::string& name, Side side, Span values);

  /// Reads a vector over other rows. Those that it lacks, at the end, get 0.
  void read_common_rows(const std::string& name, Span values);
  /// Reads a vector over other blocks, which are given as in GlobalOrder. Those that it lacks get
  /// 0.
  void read_common_blocks(const std::string& name, const std::map<Index, Index>& stored_sizes,
                          Span values);

  /// Numbers of this rank alone. Without the same ranks they are left as they are.
  void own(const std::string& name, Span values);

 private:
  /// Positions in today's global order, and where they begin in a stored vector.
  struct Stretch {
    Range now;
    Index stored_begin;
  };
  void read_stretches(const std::string& name, const std::vector<Stretch>& stretches,
                      const Reordering& order, Span values);

  Store& store_;
  const GlobalOrder& order_;
  bool has_same_ranks_;
};

}  // namespace cleave
