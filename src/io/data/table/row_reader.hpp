#pragma once

#include <cstdint>
#include <optional>

#include "io/data/table/header.hpp"

namespace cleave::io {

/// Tells a table's rows from its comments, its empty rows and its footer.
class RowReader {
 public:
  /// `keeps_empty_rows` is for predictions, which must line up with the rows.
  RowReader(const TableHeader& header, const TableOptions& options, bool keeps_empty_rows)
      : header_(header),
        options_(options),
        keeps_empty_rows_(keeps_empty_rows),
        splitter_(header.dialect) {}

  /// The cells of the record that starts on the current line, or none if it is no row. Refuses one
  /// with too few or too many.
  [[nodiscard]] std::optional<Cells> read(LineReader& lines);

  [[nodiscard]] Index comments() const { return comments_; }
  /// The comments that would pass for rows, and the line of the first.
  [[nodiscard]] Index row_like_comments() const { return row_like_comments_; }
  [[nodiscard]] Index first_row_like_line() const { return first_row_like_line_; }

 private:
  enum class Line : std::uint8_t { row, comment, row_like_comment };

  [[nodiscard]] bool has_right_width(Cells cells) const;
  [[nodiscard]] bool has_numbers_of_row(Cells cells) const;
  [[nodiscard]] Line classify(std::string_view line);

  const TableHeader& header_;
  const TableOptions& options_;
  bool keeps_empty_rows_;
  CellSplitter splitter_;
  Index comments_ = 0;
  Index row_like_comments_ = 0;
  Index first_row_like_line_ = 0;
};

}  // namespace cleave::io
