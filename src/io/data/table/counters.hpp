#pragma once

#include "io/data/table/rows.hpp"

namespace cleave::io {

/// Collective. Warns of features that have the name and the values of a row counter.
void warn_of_counters(const Communicator& communicator, const DataRequest& request,
                      const TableLayout& layout, const TableRows& rows);

}  // namespace cleave::io
