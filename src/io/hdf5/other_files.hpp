#pragma once

#include <optional>
#include <string>

#include "io/hdf5/input.hpp"

// Where HDF5 looks for the other files that a dataset keeps its numbers in.

namespace cleave::io::hdf5 {

/// The first HDF5 file that a virtual dataset's source of this name resolves to. The name "."
/// stays, and stands for its own file.
[[nodiscard]] std::optional<std::string> find_source_file(const Input& dataset,
                                                          const std::string& name);

/// The path of a raw file of external storage.
[[nodiscard]] std::string external_path(const Input& dataset, const std::string& name);

/// Raises this process's limit on open files as far as it may go, and returns it. HDF5 holds every
/// source open, and takes one that it cannot open to be absent.
Index raise_open_file_limit();

}  // namespace cleave::io::hdf5
