#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "cleave/types.hpp"

/// Bounds far above real data, which keep a damaged file from asking for a huge allocation.
namespace cleave::io::limits {

inline constexpr Index line_bytes = Index{1} << 28;
/// Of a record whose quotes hold line breaks.
inline constexpr Index quoted_record_bytes = Index{1} << 24;
/// Of a string of fixed length in HDF5.
inline constexpr Index string_bytes = Index{1} << 24;
/// Of a row of a table.
inline constexpr Index cells = Index{1} << 22;
/// Of a target of text.
inline constexpr Index labels = 10'000;
/// Of a sparse matrix, whose indices have 32 bits.
inline constexpr Index columns = std::numeric_limits<std::int32_t>::max();

/// The most rows or columns that are believed of a sparse matrix with this many entries.
constexpr Index extent(Index entries) {
  return std::min(columns, (Index{1} << 22) + 256 * std::min(entries, columns));
}

}  // namespace cleave::io::limits
