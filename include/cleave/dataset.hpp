#pragma once

#include <mpi.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/matrix.hpp"

namespace cleave {

/// How a data matrix is divided among the ranks.
enum class Split {
  rows,     ///< An iteration exchanges one number per column.
  columns,  ///< An iteration exchanges one number per row.
  /// By rows, and each rank fits a copy of the coefficients to its own. A round exchanges one
  /// number per column, and takes several passes over the rows.
  consensus,
};

[[nodiscard]] constexpr std::string_view to_string(Split split) {
  if (split == Split::consensus) return "consensus";
  return split == Split::rows ? "rows" : "columns";
}

/// A text column of the source. Each level but the first has an indicator, named column=level.
struct Category {
  std::string column;
  std::vector<std::string> levels;

  bool operator==(const Category&) const = default;
};

/// One rank's share of a data matrix B and its target c. Shares follow each other in rank order,
/// and may be empty.
struct Dataset {
  MPI_Comm communicator = MPI_COMM_NULL;
  Split split = Split::rows;
  /// This rank's rows of B, or under Split::columns its rows of the transpose of B.
  Matrix features;
  /// A run of consecutive entries of c. Unless the split is by columns, they belong to the rows in
  /// `features`.
  Array<double> target;
  /// One for each entry of `target`, or none for weights of 1.
  Array<double> weights;
  /// The name of every column, on every rank; or none, for "1", "2", ...
  std::vector<std::string> feature_names;
  /// The text columns behind the features, if any; the same on every rank. A fit passes them on.
  std::vector<Category> categories;
  /// If the target stands for text: the label of the value 0, of 1, and so on, on every rank.
  std::vector<std::string> labels;
  /// Rows of the source that were left out for a missing value, over all ranks.
  Index rows_dropped = 0;
  /// Where a row stands in the source, such as "data.csv, line 18". `row` is a position in this
  /// rank's `target`, from 0. Not collective, and may be empty.
  std::function<std::string(Index row)> place_of_row;
  /// The columns among `categories` whose indicators are not penalised; the same on every rank.
  std::vector<std::string> absorbed;
};

}  // namespace cleave
