#pragma once

#include <span>
#include <vector>

#include "io/data/table/rows.hpp"

namespace cleave::io {

struct EndRow {
  Index row = 0;  ///< Among the rows that all ranks keep.
  std::size_t file = 0;
  Index line = 0;
  std::vector<double> values;
};

/// Some columns of a file, or of all files together: their sums, and the rows at both ends.
struct TableEnds {
  /// The rows kept of each end: enough to show the spread and the precision of a column.
  static constexpr Index depth = 8;

  Index rows = 0;
  std::vector<ColumnSum> sums;  ///< These include the rows that were left out.
  // Each starts with its outermost row.
  std::vector<EndRow> top;
  std::vector<EndRow> bottom;
};

/// Collective. Those of each file with rows, then of all together if there are several.
[[nodiscard]] std::vector<TableEnds> gather_ends(const Communicator& communicator,
                                                 const TableLayout& layout, const TableRows& rows,
                                                 std::span<const Index> columns);

}  // namespace cleave::io
