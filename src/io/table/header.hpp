#pragma once

#include <string>
#include <vector>

#include "io/read_dataset.hpp"
#include "io/text/division.hpp"

namespace cleave::io {

/// What the first lines of a CSV or TSV file say.
struct TableHeader {
  TextBody body;
  char separator = ',';
  Index line = 0;
  Index lines_skipped = 0;  ///< Titles and comments above the header.
  /// In UTF-8, up to the last column that has a name.
  std::vector<std::string> names;
  /// The most cells of a row. Any beyond the names come from trailing separators.
  Index width = 0;
  bool is_utf8 = true;

  /// Finds the separator and the header, and refuses a file whose first row is data.
  [[nodiscard]] static TableHeader read(const std::string& path, const DataRequest& request);

  [[nodiscard]] Place place() const { return {body.path, line}; }
};

/// A name or a level as it is compared and shown: in UTF-8, without any kind of space around it.
[[nodiscard]] std::string clean_label(std::string_view cell);

}  // namespace cleave::io
