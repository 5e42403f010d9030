#pragma once

#include <string>

#include "io/hdf5/output.hpp"
#include "io/read_dataset.hpp"

namespace cleave::io {

/// Collective. Says that Cleave wrote the file, so that its matrix is known not to be transposed.
void mark_as_data(hdf5::Output& file);

/// Collective. Writes a data set that is split by rows, so that `read_dataset` gives it back.
void write_dataset(const Communicator& communicator, const std::string& path, const Dataset& data,
                   const DataRequest& source);

}  // namespace cleave::io
