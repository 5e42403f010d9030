#pragma once

#include "io/data/table/rows.hpp"

namespace cleave::io {

/// Collective. Looks at both ends of each file for rows that hold the sums or the means of the
/// others. Leaves out those that chance cannot explain, and warns of them and of doubtful ones.
void settle_totals(const Communicator& communicator, const DataRequest& request,
                   const TableLayout& layout, TableRows& rows);

}  // namespace cleave::io
