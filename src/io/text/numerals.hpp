#pragma once

#include <optional>
#include <string_view>

namespace cleave::io {

/// A finite number as people write it, with this decimal mark. Thousands may be set apart by the
/// other mark, by a space of any kind or by an apostrophe, and the minus may be Unicode's.
[[nodiscard]] std::optional<double> read_numeral(std::string_view cell, char decimal_mark);

/// With either mark.
[[nodiscard]] inline bool is_numeral(std::string_view cell) {
  return read_numeral(cell, '.') || read_numeral(cell, ',');
}

}  // namespace cleave::io
