#include "io/data/table/row_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

bool are_empty(Cells cells) { return std::ranges::all_of(cells, &std::string_view::empty); }

std::string_view without_signs(std::string_view cell) {
  return trim(cell.substr(std::min(cell.find_first_not_of('#'), cell.size())));
}

void check_for_totals(Cells cells, const Place& place) {
  constexpr std::array<std::string_view, 7> labels = {"total", "totals",  "grand total", "sum",
                                                      "mean",  "average", "overall"};
  const auto first = std::ranges::find_if_not(cells, &std::string_view::empty);
  if (first == cells.end()) return;
  std::string label = lower_case(clean_label(*first));
  if (label.ends_with(':')) label.pop_back();
  if (std::ranges::count(labels, label) == 0) return;
  place.refuse(fmt::format(
      "the last row starts with {}, so it may sum up the others; {} leaves it out, and {} keeps it",
      excerpt(*first), option_name("TableOptions::has_footer = true"),
      option_name("TableOptions::has_footer = false")));
}

}  // namespace

bool RowReader::has_right_width(Cells cells) const {
  const Index named = std::ssize(header_.names);
  const Index count = std::ssize(cells);
  return count >= named && count <= header_.width && are_empty(cells.subspan(named));
}

bool RowReader::has_numbers_of_row(Cells cells) const {
  bool expects_numbers = false;
  bool has_number = false;
  for (std::size_t j = 0; j < header_.holds_numbers.size(); ++j) {
    if (!header_.holds_numbers[j]) continue;
    const std::string_view cell = j == 0 ? without_signs(cells[j]) : trim(cells[j]);
    expects_numbers = true;
    has_number = has_number || is_numeral(cell);
  }
  return has_number || !expects_numbers;
}

// A first cell may start with # too, as a colour or #N/A does. Then the line has a row's width.
RowReader::Line RowReader::classify(std::string_view line) {
  if (!header_.dialect.may_be_comment(line)) return Line::row;
  if (options_.has_comments) return Line::comment;
  const Cells cells = splitter_.split_comment(line);
  if (!has_right_width(cells)) return Line::comment;
  const bool is_remark = line == "#" || line.starts_with("# ") || line.starts_with("##");
  if (!is_remark || line.starts_with("###")) return Line::row;
  if (!has_numbers_of_row(cells)) return Line::comment;
  // Among words, "# 1" is a label. Any other such line may be a row that was commented out.
  const std::string_view label = without_signs(cells.front());
  const bool is_label = cells.size() > 1 && !header_.holds_numbers.front() && is_numeral(label);
  return is_label ? Line::row : Line::row_like_comment;
}

std::optional<Cells> RowReader::read(LineReader& lines) {
  if (const Line kind = classify(lines.line()); kind != Line::row) {
    ++comments_;
    if (kind == Line::row_like_comment && row_like_comments_++ == 0)
      first_row_like_line_ = lines.place().line;
    return std::nullopt;
  }
  const Place place = lines.place();
  const Cells cells = splitter_.split(lines);
  if (are_empty(cells) && !(keeps_empty_rows_ && cells.size() >= header_.names.size())) {
    return std::nullopt;
  }
  if (lines.is_last() && options_.has_footer == true && !are_empty(cells)) return std::nullopt;
  if (lines.is_last() && !options_.has_footer) check_for_totals(cells, place);
  if (has_right_width(cells)) return cells;
  place.refuse(fmt::format(
      "the row has {} {}, but the {} {} columns; it ends with {}{}", cells.size(),
      cells.size() == 1 ? "cell" : "cells", header_.is_absent ? "first row has" : "header names",
      header_.names.size(), excerpt(cells.back()),
      lines.is_last() ? fmt::format(" ({} leaves a last row out)",
                                    option_name("TableOptions::has_footer = true"))
                      : ""));
}

}  // namespace cleave::io
