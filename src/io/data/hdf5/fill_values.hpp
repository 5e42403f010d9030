#pragma once

#include <span>

#include "io/data/hdf5/shards.hpp"

namespace cleave::io::hdf5 {

/// Collective. HDF5 does not record which entries of allocated storage were written, so this warns
/// of dense data whose values suggest that some were not. `first` is the first row of
/// `data.features` among all, and the target is divided evenly.
void warn_of_fill_values(const Communicator& communicator, const DataRequest& request,
                         std::span<const Shard> shards, const Dataset& data, Index first);

}  // namespace cleave::io::hdf5
