#pragma once

#include <cstdint>
#include <span>

#include "io/data/table/sample.hpp"

namespace cleave::io {

/// Whether a first row of numbers names the columns, as years or wavelengths do.
enum class NumericHeader : std::uint8_t { no, perhaps, surely };

/// Judges the first record by its own pattern, and by how far it lies from the records below.
[[nodiscard]] NumericHeader judge_numeric_header(std::span<const SampledRecord> table,
                                                 char decimal_mark);

}  // namespace cleave::io
