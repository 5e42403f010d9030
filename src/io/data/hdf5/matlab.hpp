#pragma once

#include <string>
#include <vector>

#include "io/hdf5/input.hpp"

// MATLAB's -v7.3 files are HDF5, with the dimensions of every dense array reversed.

namespace cleave::io::hdf5 {

[[nodiscard]] inline bool is_from_matlab(const Input& object) {
  return object.has_attribute("MATLAB_class");
}

/// The rows of a character array, or the entries of a cell array of such rows.
[[nodiscard]] std::vector<std::string> read_matlab_strings(const Input& object);

}  // namespace cleave::io::hdf5
