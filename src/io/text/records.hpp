#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/lines.hpp"

// A cell is quoted if its first character, blanks aside, is a double quote. It may then hold
// separators, line breaks and doubled quotes. Anywhere else a quote is an ordinary character.

namespace cleave::io {

/// Whether a quoted cell is open at the end of the line, given whether one is at its start.
[[nodiscard]] bool ends_in_quotes(std::string_view line, char separator, bool starts_in_quotes);

/// Splits the records of a table into cells, without their quotes and surrounding blanks.
class CellSplitter {
 public:
  explicit CellSplitter(char separator) : separator_(separator) {}

  /// Of the record that starts on the reader's current line; reads on while a quote is open.
  /// The cells are valid until the next call or the next line.
  std::span<const std::string_view> split(LineReader& lines);

 private:
  std::string_view whole_record(LineReader& lines);
  std::string_view unquote(std::string_view quoted);

  char separator_;
  std::string joined_;
  std::string unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace cleave::io
