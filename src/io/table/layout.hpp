#pragma once

#include <string>
#include <vector>

#include "io/table/header.hpp"

namespace cleave::io {

/// Where the columns that a fit uses are in each of its files.
struct TableLayout {
  struct File {
    TableHeader header;
    /// For each of `columns`, which cell of a row holds it.
    std::vector<Index> cells;
  };

  /// The features in the first file's order, then the target, then any weights.
  std::vector<std::string> columns;
  Index features = 0;
  std::vector<File> files;

  /// Reads the headers, and applies --target, --weights and --drop. Not collective.
  [[nodiscard]] static TableLayout read(const DataRequest& request);

  [[nodiscard]] bool has_weights() const { return std::ssize(columns) > features + 1; }
};

}  // namespace cleave::io
