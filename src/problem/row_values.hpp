#pragma once

#include "parallel/vector.hpp"
#include "problem/layout.hpp"
#include "problem/parts.hpp"

namespace cleave {

/// Collective. Brings each given value to the rank that owns its row; the other rows get 0. Throws
/// InputError on every rank, with the vector's `name`, if a row was given two different values.
[[nodiscard]] Vector assemble_row_values(const std::vector<ProblemTarget>& given,
                                         const Layout& layout, std::string_view name);

}  // namespace cleave
