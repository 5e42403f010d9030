#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/data/read_dataset.hpp"
#include "io/data/table/numeric_header.hpp"
#include "io/text/division.hpp"

namespace cleave::io {

/// What the first lines of a CSV or TSV file say.
struct TableHeader {
  TextBody body;
  Dialect dialect;
  std::string encoding;  ///< As TextStream gives it.
  Index line = 0;        ///< Of the header, or without one of the first row.
  /// Of each column, in UTF-8 and all different. A column without a name has its number, from 1.
  std::vector<std::string> names;
  /// The names that the file repeats. Later columns get x.1, x.2, ... for x.
  std::vector<std::string> repeated;
  /// The most cells of a row. Any beyond the names come from trailing separators.
  Index width = 0;
  bool is_absent = false;
  /// Of a first row of numbers. If surely a header, it is left out, and the columns keep their
  /// numbers.
  NumericHeader numeric_header = NumericHeader::no;
  /// For each column, whether the first rows have more numbers than words in it.
  std::vector<bool> holds_numbers;
  bool has_row_names = false;  ///< In the first column.
  bool is_utf8 = true;
  /// Whether blanks follow names or numbers too, and so are no part of a level's name.
  bool is_padded = false;
  /// The one that the first rows suggest. All the rows decide.
  char likely_mark = '.';

  /// `expected` has names that a header would hold.
  [[nodiscard]] static TableHeader read(const std::string& path, const DataRequest& request,
                                        std::span<const std::string> expected);

  [[nodiscard]] Place place() const { return {body.path, line}; }
};

}  // namespace cleave::io
