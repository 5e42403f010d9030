#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/data/table/rows.hpp"

namespace cleave::io {

/// Tells the user how the files are taken to be laid out.
void report_on_layout(const DataRequest& request, const TableLayout& layout);

/// Collective. Warns of comments that would pass for rows, and of missing marks that match nothing.
void report_on_lines(const Communicator& communicator, const DataRequest& request,
                     const TableRows& rows);

/// Collective. Warns if any of a column's levels looks like the mark of a missing value.
void warn_of_gap_like_levels(const Communicator& communicator, const DataRequest& request,
                             const TableLayout& layout, const TableRows& rows, Index column,
                             std::span<const std::string> levels);

/// Collective. Tells the user what the rows showed, and what may be a slip in them. `levels` has a
/// list for each feature column, which is empty for numbers.
void report_on_table(const Communicator& communicator, const DataRequest& request,
                     const TableLayout& layout, const TableRows& rows,
                     std::span<const std::vector<std::string>> levels);

}  // namespace cleave::io
