#pragma once

#include "functions/catalogue.hpp"
#include "io/hdf5/input.hpp"

// The function of a block in a problem file. Nothing here is collective.
namespace cleave::io {

/// Refuses an unknown function, and anything in the block that the function does not take.
[[nodiscard]] const functions::CatalogueEntry& identify_function(const hdf5::Input& block);

/// The function of the coordinates `part` of a block of this size, checked.
[[nodiscard]] FunctionPtr read_function(const hdf5::Input& block, Index size, Range part);

}  // namespace cleave::io
