#pragma once

#include <span>
#include <string>

#include "io/versions.hpp"

namespace cleave::io {

/// Collective. Throws InputError if writing this format to `path` would replace the user's data, as
/// after `-o part-*.csv` with the output's name forgotten. Such a file is HDF5 of another format,
/// or has the extension of an input.
void refuse_to_replace_data(const Communicator& communicator, const std::string& path,
                            std::span<const std::string> inputs, FileFormat format);

}  // namespace cleave::io
