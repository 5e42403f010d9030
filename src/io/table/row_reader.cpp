#include "io/table/row_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/text/spelling.hpp"

namespace cleave::io {
namespace {

bool are_empty(Cells cells) { return std::ranges::all_of(cells, &std::string_view::empty); }

void check_for_totals(Cells cells, const Place& place) {
  constexpr std::array<std::string_view, 7> labels = {"total", "totals",  "grand total", "sum",
                                                      "mean",  "average", "overall"};
  const auto first = std::ranges::find_if_not(cells, &std::string_view::empty);
  if (first == cells.end()) return;
  std::string label = lower_case(clean_label(*first));
  if (label.ends_with(':')) label.pop_back();
  if (std::ranges::count(labels, label) == 0) return;
  place.refuse(fmt::format(
      "the last row starts with {}, so it may sum up the others; --footer yes leaves it out, and "
      "--footer no keeps it",
      excerpt(*first)));
}

}  // namespace

bool RowReader::has_right_width(Cells cells) const {
  const Index named = std::ssize(header_.names);
  const Index count = std::ssize(cells);
  return count >= named && count <= header_.width && are_empty(cells.subspan(named));
}

// A first cell may start with # too, as a colour or #N/A does. Then the line has a row's width.
bool RowReader::is_comment(std::string_view line) {
  if (!header_.dialect.may_be_comment(line)) return false;
  const bool is_remark = line == "#" || line.starts_with("# ") || line.starts_with("##");
  if (options_.has_comments || (is_remark && !line.starts_with("###"))) return true;
  return !has_right_width(splitter_.split_comment(line));
}

std::optional<Cells> RowReader::read(LineReader& lines) {
  if (is_comment(lines.line())) {
    ++comments_;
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
  place.refuse(fmt::format("the row has {} {}, but the {} {} columns; it ends with {}{}",
                           cells.size(), cells.size() == 1 ? "cell" : "cells",
                           header_.is_absent ? "first row has" : "header names",
                           header_.names.size(), excerpt(cells.back()),
                           lines.is_last() ? " (--footer yes leaves a last row out)" : ""));
}

}  // namespace cleave::io
