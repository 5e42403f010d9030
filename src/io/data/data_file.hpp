#pragma once

#include <string>

#include "io/data/read_dataset.hpp"

namespace cleave::io {

/// Collective. Writes a data set that is split by rows, so that `read_dataset` gives it back.
void write_dataset(const Communicator& communicator, const std::string& path, const Dataset& data,
                   const DataFiles& source);

}  // namespace cleave::io
