#pragma once

#include <span>
#include <vector>

#include "cleave/dataset.hpp"
#include "io/hdf5/input.hpp"
#include "io/hdf5/output.hpp"

// /categories/K lists the levels of a text column, and its attribute `column` has the name.

namespace cleave::io::hdf5 {

/// Collective.
void write_categories(Output& file, std::span<const Category> categories);

[[nodiscard]] std::vector<Category> read_categories(const Input& root);

}  // namespace cleave::io::hdf5
