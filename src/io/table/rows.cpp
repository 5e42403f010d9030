#include "io/table/rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/limits.hpp"
#include "io/text/records.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

using Cells = std::span<const std::string_view>;

bool are_empty(Cells cells) { return std::ranges::all_of(cells, &std::string_view::empty); }

void check_width(Cells cells, const TableHeader& header, const Place& place) {
  const Index named = std::ssize(header.names);
  const Index count = std::ssize(cells);
  if (count >= named && count <= header.width && are_empty(cells.subspan(named))) return;
  place.refuse(fmt::format("the row has {} {}, but the header names {} columns; it ends with {}",
                           count, count == 1 ? "cell" : "cells", named, excerpt(cells.back())));
}

class RowParser {
 public:
  RowParser(const TableLayout& layout, std::span<const Index> as_text, bool refuse_missing)
      : layout_(layout),
        refuse_missing_(refuse_missing),
        is_text_(layout.columns.size()),
        values_(layout.columns.size()) {
    for (const Index column : as_text) is_text_[column] = 1;
    rows_.cells.columns = layout.features;
    rows_.missing_counts.resize(values_.size());
    rows_.word_counts.resize(values_.size());
    rows_.words.resize(values_.size());
  }

  TableRows parse(std::span<const TextPiece> pieces) && {
    // A row takes a line, and at least a byte for each cell.
    Index most_rows = 0;
    for (const TextPiece& piece : pieces) {
      most_rows += std::min(piece.lines, piece.bytes / std::max<Index>(std::ssize(values_), 1) + 1);
    }
    rows_.cells.values.reserve(most_rows * layout_.features);
    for (const TextPiece& piece : pieces) {
      const TableLayout::File& file = layout_.files[piece.file];
      CellSplitter splitter(file.header.separator);
      for_each_line(piece, [&](LineReader& lines) {
        const Place place = {file.header.body.path, lines.place().line};
        add_row(splitter.split(lines), file, place);
      });
    }
    return std::move(rows_);
  }

 private:
  void add_row(Cells cells, const TableLayout::File& file, const Place& place) {
    // Predictions must line up with the rows, so there a row of empty cells counts.
    const bool keeps_place = !layout_.has_target() && cells.size() >= file.header.names.size();
    if (are_empty(cells) && !keeps_place) return;
    check_width(cells, file.header, place);
    ++rows_.rows_seen;
    bool is_complete = true;
    for (Index column = 0; column < std::ssize(values_); ++column) {
      const std::string_view spelt = cells[file.cells[column]];
      const std::string_view cell = trim(spelt);
      if (is_text_[column] == 0 && parse_number(cell, values_[column])) continue;
      if (is_missing(cell)) {
        note_missing(column, cell, place);
        values_[column] = 0;
        is_complete = false;
      } else {
        values_[column] =
            static_cast<double>(code_of(column, file.header.is_padded ? cell : spelt, place));
      }
    }
    if (!is_complete && layout_.has_target()) return;
    if (layout_.has_weights()) {
      if (values_.back() < 0) {
        place.refuse(layout_.columns.back(),
                     "the weight " + excerpt(cells[file.cells.back()]) + " is negative");
      }
      rows_.weights.push_back(values_.back());
    }
    rows_.target.push_back(layout_.has_target() ? values_[layout_.features]
                                                : static_cast<double>(!is_complete));
    Array<double>& stored = rows_.cells.values;
    stored.resize(stored.size() + layout_.features);
    std::copy_n(values_.begin(), layout_.features, rows_.cells.row(rows_.cells.rows++).begin());
  }

  void note_missing(Index column, std::string_view cell, const Place& place) {
    if (refuse_missing_) {
      place.refuse(layout_.columns[column],
                   fmt::format("the value is missing ({}), and --missing error forbids that",
                               cell.empty() ? "an empty cell" : excerpt(cell)));
    }
    ++rows_.missing_counts[column];
  }

  [[nodiscard]] bool may_hold_text(Index column) const {
    if (!layout_.has_target()) return is_text_[column] != 0;
    return column < layout_.features || (column == layout_.features && layout_.target_is_label);
  }

  [[nodiscard]] Index known_level(Index column, std::string_view spelt, const Place& place) const {
    const std::vector<std::string>& levels = layout_.known_levels[column];
    const auto found = std::ranges::find(levels, clean_label(spelt), clean_label);
    if (found == levels.end()) {
      place.refuse(layout_.columns[column],
                   fmt::format("the fit has not seen the level {}; its levels are {}",
                               excerpt(trim(spelt)), list_names(levels, 5)));
    }
    return found - levels.begin();
  }

  Index code_of(Index column, std::string_view spelt, const Place& place) {
    const std::string_view cell = trim(spelt);
    if (!may_hold_text(column)) {
      const bool may_be_label =
          column == layout_.features && spelling_of(cell) == Spelling::word && rows_.target.empty();
      place.refuse(
          layout_.columns[column],
          why_not_a_number(cell) + (may_be_label ? "; for classes, use --loss logistic" : ""));
    }
    ColumnWords& words = rows_.words[column];
    if ((is_text_[column] == 0 || !is_number(cell)) && rows_.word_counts[column]++ == 0) {
      words.first = cell;
      words.first_place = place;
    }
    if (const auto known = words.codes.find(spelt); known != words.codes.end())
      return known->second;
    const Index code =
        layout_.has_target() ? std::ssize(words.codes) : known_level(column, spelt, place);
    if (code <= limits::levels) words.codes.emplace(spelt, code);
    return code;
  }

  const TableLayout& layout_;
  bool refuse_missing_;
  std::vector<char> is_text_;
  std::vector<double> values_;  ///< Of the current row.
  TableRows rows_;
};

}  // namespace

TableRows parse_rows(const TableLayout& layout, std::span<const TextPiece> pieces,
                     std::span<const Index> as_text, bool refuse_missing) {
  return RowParser(layout, as_text, refuse_missing).parse(pieces);
}

}  // namespace cleave::io
