#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/table/rows.hpp"

namespace cleave::io {

/// Collective. Tells the user what was guessed, and what may be a slip in the data. `levels` has a
/// list for each feature column, which is empty for numbers.
void report_on_table(const Communicator& communicator, const DataRequest& request,
                     const TableLayout& layout, const TableRows& rows,
                     std::span<const std::vector<std::string>> levels);

}  // namespace cleave::io
