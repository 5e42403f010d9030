#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "io/data/table/header.hpp"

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
  /// The features whose numbers are levels too, in order.
  std::vector<Index> categorical;
  /// Those of them that are absorbed, by name.
  std::vector<std::string> absorbed;
  /// What was taken for row names, and for a name in a flag that no column has exactly.
  std::vector<std::string> notes;
  /// When reading for a fit, which has no target: the levels of each feature, and none for numbers.
  std::vector<std::vector<std::string>> known_levels;

  /// Reads the headers, and applies the flags that name columns. Not collective.
  [[nodiscard]] static TableLayout read(const DataRequest& request);

  /// The same for the columns that a fit was made from. Others are ignored.
  [[nodiscard]] static TableLayout read_for(const DataRequest& request, const Fit& fit);

  [[nodiscard]] std::vector<TextBody> bodies() const;
  /// The name of each column of numbers, and of the indicators that these levels give.
  [[nodiscard]] std::vector<std::string> feature_names(
      std::span<const std::vector<std::string>> levels) const;
  [[nodiscard]] bool is_categorical(Index column) const {
    return std::ranges::binary_search(categorical, column);
  }
  [[nodiscard]] bool has_target() const { return std::ssize(columns) > features; }
  [[nodiscard]] bool has_weights() const { return std::ssize(columns) > features + 1; }
};

}  // namespace cleave::io
