#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/lines.hpp"

// A cell is quoted if its first character, blanks aside, is a double quote. It may then hold
// separators, line breaks and doubled quotes. Anywhere else a quote is an ordinary character.

namespace cleave::io {

struct Dialect {
  char separator = ',';  ///< A space stands for any run of blanks.
  /// Whether a line that starts with # may be a comment, and so opens no quote.
  bool allows_comments = true;

  [[nodiscard]] bool may_be_comment(std::string_view line) const {
    return allows_comments && line.starts_with('#');
  }
};

/// Whether a quoted cell is open at the end of the line, given whether one is at its start.
[[nodiscard]] bool ends_in_quotes(std::string_view line, Dialect dialect, bool starts_in_quotes);

using Cells = std::span<const std::string_view>;

/// Splits the records of a table into cells, without their quotes and leading blanks. The cells are
/// valid until the next call or the next line.
class CellSplitter {
 public:
  explicit CellSplitter(Dialect dialect) : dialect_(dialect) {}

  /// Of the record that starts on the reader's current line; reads on while a quote is open.
  Cells split(LineReader& lines);
  /// Of a line that may be a comment. None if its quotes are not those of a record.
  Cells split_comment(std::string_view line);

 private:
  std::string_view whole_record(LineReader& lines);
  /// Returns what is wrong with the record, if anything.
  std::string split_record(std::string_view record);
  std::string_view unquote(std::string_view quoted);

  Dialect dialect_;
  std::string joined_;
  std::string unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace cleave::io
