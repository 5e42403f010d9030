#pragma once

#include <span>
#include <vector>

#include "io/data/table/layout.hpp"

namespace cleave::io {

/// Collective. About how many levels each feature has, or 0 for a column of numbers. Reads the rows
/// if a column may hold text, but keeps none of them. The error is about 1%.
[[nodiscard]] std::vector<Index> estimate_levels(const Communicator& communicator,
                                                 const DataRequest& request,
                                                 const TableLayout& layout,
                                                 std::span<const TextPiece> pieces);

}  // namespace cleave::io
