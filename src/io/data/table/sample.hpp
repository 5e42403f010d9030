#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/data/read_dataset.hpp"
#include "io/text/records.hpp"

namespace cleave::io {

struct SampledRecord {
  std::vector<std::string> cells;  ///< Trimmed.
  TextPosition start;
  TextPosition end;
  Index filled = 0;   ///< Cells that are not empty.
  Index numbers = 0;  ///< Cells that are numerals.
  Index width = 0;    ///< Cells up to the last that is not empty.
  bool is_comment = false;
  bool starts_with_quote = false;
  bool has_padded_cell = false;
  bool has_padded_number = false;

  void add(std::string_view cell);
};

/// The first records of a table that are not blank, from which its form is guessed.
struct TableSample {
  Dialect dialect;
  std::string encoding;  ///< As TextStream gives it.
  std::vector<SampledRecord> records;
  /// Why the record after these cannot be split, if that ended the sample.
  std::optional<std::string> failure;

  /// With the separator that is given, or else the one that gives the most regular table.
  [[nodiscard]] static TableSample read(const std::string& path, const DataRequest& request);

  /// The commonest width above 1, or else 1.
  [[nodiscard]] Index usual_width() const;
};

}  // namespace cleave::io
