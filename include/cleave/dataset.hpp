#pragma once

#include <mpi.h>

#include <string>
#include <string_view>
#include <vector>

#include "cleave/matrix.hpp"

namespace cleave {

/// How a data matrix is divided among the ranks.
enum class Split {
  rows,     ///< An iteration exchanges one number per column.
  columns,  ///< An iteration exchanges one number per row.
};

[[nodiscard]] constexpr std::string_view to_string(Split split) {
  return split == Split::rows ? "rows" : "columns";
}

/// The split with less traffic for a matrix of this shape.
[[nodiscard]] constexpr Split split_for_shape(Index rows, Index columns) {
  return columns > rows ? Split::columns : Split::rows;
}

/// One rank's share of a data matrix B and its target c. Shares follow each other in rank order,
/// and may be empty.
struct Dataset {
  MPI_Comm communicator = MPI_COMM_NULL;
  Split split = Split::rows;
  /// Split::rows: this rank's rows of B. Split::columns: this rank's rows of the transpose of B.
  Matrix features;
  /// A run of consecutive entries of c. Under Split::rows they belong to the rows in `features`.
  Array<double> target;
  /// One for each entry of `target`, or none for weights of 1.
  Array<double> weights;
  /// The name of every column, on every rank; or none, for "1", "2", ...
  std::vector<std::string> feature_names;
  /// Rows of the source that were left out for a missing value, over all ranks.
  Index rows_dropped = 0;
};

}  // namespace cleave
