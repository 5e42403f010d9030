#include "io/data/table/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/data/readers.hpp"
#include "io/data/table/codes.hpp"
#include "io/data/table/counters.hpp"
#include "io/data/table/missing_marks.hpp"
#include "io/text/spelling.hpp"
#include "io/unite.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

/// An absorbed factor with more levels of one row than this is a panel's, whose units come and go.
constexpr Index most_lone_slips = 10;

/// Collective.
bool has_legacy_text(const Communicator& communicator, const TableLayout& layout,
                     const TableRows& rows) {
  bool found = false;
  for (const TableLayout::File& file : layout.files) found = found || !file.header.is_utf8;
  for (const ColumnWords& words : rows.words) {
    for (Index code = 0; code < words.codes.size() && !found; ++code)
      found = to_utf8(words.codes.word(code)) != words.codes.word(code);
  }
  return communicator.any(found);
}

void warn_of_lookalikes(const DataRequest& request, std::string_view column,
                        std::span<const std::string> levels) {
  Dictionary essences(std::ssize(levels));
  for (const std::string& level : levels) {
    std::string essence = lower_case(level);
    std::erase_if(essence, [](unsigned char byte) { return byte <= ' ' || byte == '.'; });
    if (const auto [earlier, is_new] = essences.add(essence); !is_new) {
      report(request, Severity::warning,
             fmt::format("column {} has both {} and {}, which count as different levels",
                         excerpt(column), excerpt(levels[earlier]), excerpt(level)));
      return;
    }
  }
}

std::string_view name_of_separator(char separator) {
  constexpr std::array<std::string_view, 5> names = {"commas", "semicolons", "tabs", "bars",
                                                     "spaces"};
  return names.at(std::string_view(",;\t| ").find(separator));
}

void warn_of_numeric_header(const DataRequest& request, const TableHeader& header) {
  if (header.numeric_header == NumericHeader::no) return;
  report(request, Severity::warning,
         fmt::format(
             "{}: line {}: {}; {} takes it for the columns' names, and {} for a row",
             header.body.path, header.line,
             header.numeric_header == NumericHeader::surely
                 ? "the first row looks like a header of numbers, and is left out"
                 : "the first row is unlike the others and may be a header, but is read as data",
             option_name("TableOptions::has_header = true"),
             option_name("TableOptions::has_header = false")));
}

std::string describe_layout(const TableHeader& header) {
  const bool is_left_out = header.numeric_header == NumericHeader::surely;
  return fmt::format("{}{}separated by {}, with {} line {}{}", header.encoding,
                     header.encoding.empty() ? "" : ", ",
                     name_of_separator(header.dialect.separator),
                     header.is_absent && !is_left_out ? "no header and rows from" : "the header on",
                     header.line, header.has_row_names ? " and row names in the first column" : "");
}

}  // namespace

void report_on_layout(const DataRequest& request, const TableLayout& layout) {
  std::string last;
  for (const TableLayout::File& file : layout.files) {
    warn_of_numeric_header(request, file.header);
    std::string description = describe_layout(file.header);
    if (description == last) continue;
    report(request, Severity::note, file.header.body.path + ": " + description);
    last = std::move(description);
  }
  for (const std::string& note : layout.notes) report(request, Severity::note, note);
  const TableHeader& first = layout.files.front().header;
  if (first.repeated.empty()) return;
  report(request, Severity::warning,
         fmt::format("{}: the header repeats {}; the later columns get the endings .1, .2, ...",
                     first.body.path, list_names(first.repeated, 2)));
}

void report_on_lines(const Communicator& communicator, const DataRequest& request,
                     const TableRows& rows) {
  if (const Index count = communicator.sum(rows.row_like_comments); count > 0) {
    report(request, Severity::warning,
           fmt::format("{} starts with # and is left out as a comment, but has the cells of a row "
                       "({} such in all); {} reads such lines, and {} confirms this",
                       first_text(communicator, rows.first_row_like_comment), count,
                       option_name("TableOptions::has_comments = false"),
                       option_name("TableOptions::has_comments = true")));
  }
  std::vector<Index> matches = rows.mark_matches;
  communicator.sum_each(matches);
  std::vector<std::string> idle;
  for (std::size_t k = 0; k < matches.size(); ++k) {
    if (matches[k] == 0) idle.push_back(request.table.missing_marks[k]);
  }
  if (idle.empty()) return;
  report(
      request, Severity::warning,
      fmt::format(
          "{}: no cell of the columns in use matches {} of {}; check how the file spells it",
          describe_files(request), list_names(idle), option_name("TableOptions::missing_marks")));
}

void warn_of_gap_like_levels(const Communicator& communicator, const DataRequest& request,
                             const TableLayout& layout, const TableRows& rows, Index column,
                             std::span<const std::string> levels) {
  if (communicator.all(rows.words[column].gap_like.empty())) return;
  // Beside a plus, a minus is a result.
  const bool has_plus = std::ranges::count(levels, "+", level_of) > 0;
  std::vector<std::string> found;
  for (const std::string& name : levels) {
    std::string level = level_of(name);
    if (looks_missing(level) && !(has_plus && level.starts_with('-')))
      found.push_back(std::move(level));
  }
  if (found.empty()) return;
  const auto& own = rows.words[column].gap_like;
  const auto met = own.find(found.front());
  const std::string place = first_text(
      communicator, met == own.end() ? "" : met->second.of_column(layout.columns[column]));
  std::vector<std::string> marks = request.table.missing_marks;
  marks.insert(marks.end(), found.begin(), found.end());
  report(request, Severity::warning,
         fmt::format("{}: {} may mark a missing value, but is fitted as a level; {} leaves "
                     "such rows out",
                     place, list_names(found),
                     option_with_list("TableOptions::missing_marks", marks)));
}

void report_on_table(const Communicator& communicator, const DataRequest& request,
                     const TableLayout& layout, const TableRows& rows,
                     std::span<const std::vector<std::string>> levels) {
  if (rows.comments > 0) {
    report(request, Severity::note,
           fmt::format("{}: lines that start with # are taken for comments ({} of them)",
                       describe_files(request), rows.comments));
  }
  if (has_legacy_text(communicator, layout, rows)) {
    report(request, Severity::warning,
           fmt::format("{}: some text is not UTF-8, and is read as Windows-1252 ({} names another)",
                       describe_files(request), option_name("TableOptions::encoding")));
  }

  warn_of_codes(communicator, request, layout, rows);
  warn_of_counters(communicator, request, layout, rows);

  std::vector<std::string> categories;
  std::vector<std::string> lone_levels;
  for (Index column = 0; column < layout.features; ++column) {
    const std::string& name = layout.columns[column];
    const std::vector<std::string>& list = levels[column];
    warn_of_gap_like_levels(communicator, request, layout, rows, column, list);
    if (list.size() == 1) {
      report(request, Severity::warning,
             fmt::format("column {} is always {}, so it gives no feature", excerpt(name),
                         excerpt(list.front())));
    }
    if (list.size() <= 1) continue;
    categories.push_back(name);
    warn_of_lookalikes(request, name, list);
    std::vector<Index> counts = rows.words[column].level_rows;
    communicator.sum_each(counts);
    const bool is_absorbed = std::ranges::count(layout.absorbed, name) > 0;
    if (is_absorbed && std::ranges::count(counts, 1) > most_lone_slips) continue;
    for (std::size_t k = 0; k < list.size(); ++k) {
      if (counts[k] == 1) lone_levels.push_back(indicator_name(name, list[k]));
    }
  }
  if (!categories.empty()) {
    report(request, Severity::note,
           "text columns read as categories: " + list_names(categories, 3));
  }
  if (!lone_levels.empty()) {
    report(request, Severity::warning,
           "levels found in one row only, perhaps misspelt: " + list_names(lone_levels, 2));
  }
}

}  // namespace cleave::io
