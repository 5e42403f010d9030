#pragma once

#include <vector>

#include "io/data/read_dataset.hpp"
#include "io/hdf5/matrix.hpp"
#include "parallel/partition.hpp"

namespace cleave::io::hdf5 {

/// One file of a data set.
struct Shard {
  Input root;
  StoredMatrix matrix;
  Range rows;  ///< Among those of all files.
  /// Whether the matrix is square, with nothing to show which of its sides are the rows.
  bool may_be_transposed = false;

  /// The part of `wanted` that is here, in the file's own numbering.
  [[nodiscard]] Range own(Range wanted) const {
    const Range shared = overlap(wanted, rows);
    if (shared.empty()) return {};
    return {shared.begin - rows.begin, shared.end - rows.begin};
  }
};

/// Not collective.
[[nodiscard]] std::vector<Shard> open_shards(const DataRequest& request);

/// Not collective.
[[nodiscard]] Input target_of(const Shard& shard, const DataRequest& request);

/// Collective. Refuses, or warns of, entries of the matrix, the target and the weights that the
/// files do not hold. Returns whether it warned.
bool check_storage(const Communicator& communicator, const DataRequest& request,
                   std::span<const Shard> shards);

// These are collective, and read the entries `wanted` of a vector with one for each row.

/// Sets the target, and if that stands for text its labels.
void read_target(const Communicator& communicator, const DataRequest& request,
                 std::span<const Shard> shards, Range wanted, Dataset& data);

/// None if no weights are stored or named.
[[nodiscard]] Array<double> read_weights(const Communicator& communicator,
                                         const DataRequest& request, std::span<const Shard> shards,
                                         Range wanted);

}  // namespace cleave::io::hdf5
