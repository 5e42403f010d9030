#pragma once

#include <algorithm>
#include <string_view>

#include "io/data/table/rows.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {

/// Whether the cell is digits after a zero that no number needs, as in the postal code 02134.
[[nodiscard]] inline bool has_leading_zero(std::string_view cell) {
  return cell.size() > 1 && cell.front() == '0' && std::ranges::all_of(cell, is_digit);
}

/// Collective. Warns of the features that were read as numbers although they have such cells.
void warn_of_codes(const Communicator& communicator, const DataRequest& request,
                   const TableLayout& layout, const TableRows& rows);

}  // namespace cleave::io
