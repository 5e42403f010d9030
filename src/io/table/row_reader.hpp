#pragma once

#include <optional>

#include "io/table/header.hpp"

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

 private:
  [[nodiscard]] bool has_right_width(Cells cells) const;
  [[nodiscard]] bool is_comment(std::string_view line);

  const TableHeader& header_;
  const TableOptions& options_;
  bool keeps_empty_rows_;
  CellSplitter splitter_;
  Index comments_ = 0;
};

}  // namespace cleave::io
