#include "io/data/table/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "io/data/table/sample.hpp"
#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

using Records = std::span<const SampledRecord>;

bool is_word(std::string_view cell) { return !is_missing(cell) && !is_numeral(cell); }

/// Whether the first record has numbers, and no word above a number or a gap of the next.
bool starts_with_data(Records records) {
  const std::vector<std::string>& cells = records.front().cells;
  const auto is_above_word = [&](std::size_t j) {
    return records.size() > 1 && j < records[1].cells.size() && is_word(records[1].cells[j]);
  };
  for (std::size_t j = 0; j < cells.size(); ++j) {
    if (is_word(cells[j]) && !is_above_word(j)) return false;
  }
  return records.front().numbers > 0;
}

/// Whether the record's cells, after any empty first one, are integers that count up by 1.
bool counts_up(const SampledRecord& record) {
  const Index first = record.cells.front().empty() ? 1 : 0;
  Index start = 0;
  if (record.width - first < 2 || !parse_count(record.cells[first], start)) return false;
  for (Index j = first, number = 0; j < record.width; ++j) {
    if (!parse_count(record.cells[j], number) || number - (j - first) != start) return false;
  }
  return start == 0 || record.width > 2;
}

/// Whether every column of the rows has a number that is no integer.
bool all_have_fractions(Records rows, Index width) {
  for (Index j = 0; j < width; ++j) {
    const auto has_fraction = [j](const SampledRecord& row) {
      return j < row.width && row.cells[j].find_first_of(".,") != std::string::npos;
    };
    if (std::ranges::none_of(rows, has_fraction)) return false;
  }
  return true;
}

/// Finds where the table starts among the sampled records, and whether that is a header.
class HeaderSearch {
 public:
  HeaderSearch(const TableSample& sample, const TableOptions& options,
               std::span<const std::string> expected)
      : options_(options), usual_width_(sample.usual_width()) {
    Index number = 0;
    for (const std::string& name : expected) {
      // A column's number says nothing of a header.
      if (!parse_count(name, number) || number > usual_width_) expected_.insert(lower_case(name));
    }
  }

  /// The records from the first that is neither a comment nor a title.
  [[nodiscard]] Records skip_preamble(Records records) const {
    std::size_t first = 0;
    while (first < records.size() && is_preamble(records.subspan(first))) ++first;
    if (first == records.size()) return records;
    const bool follows_header = first > 0 && options_.has_header != false &&
                                is_commented_header(records.subspan(first - 1));
    return records.subspan(follows_header ? first - 1 : first);
  }

  [[nodiscard]] bool starts_with_header(Records table, const Place& place) const {
    if (options_.has_header) return *options_.has_header;
    const SampledRecord& first = table.front();
    if (first.is_comment || has_expected_name(first) || !starts_with_data(table)) return true;
    if (!counts_up(first)) return false;
    // pandas heads unnamed columns 0, 1, 2, ..., and years head columns too.
    if (first.cells.front().empty() || all_have_fractions(table.subspan(1), first.width))
      return true;
    place.refuse(fmt::format(
        "the first row counts up from {}, so it may be a header or data; say which with "
        "{} or {}",
        excerpt(first.cells.front()), option_name("TableOptions::has_header = true"),
        option_name("TableOptions::has_header = false")));
  }

 private:
  [[nodiscard]] bool has_expected_name(const SampledRecord& record) const {
    return std::ranges::any_of(record.cells, [this](const std::string& cell) {
      return expected_.contains(lower_case(clean_label(cell)));
    });
  }

  /// Whether a fuller row of words follows, just above the first numbers.
  [[nodiscard]] static bool precedes_fuller_header(Records records) {
    const auto data = std::ranges::find_if(records, [&](const SampledRecord& record) {
      return record.numbers > 0 && record.filled > records.front().filled && !record.is_comment;
    });
    if (data == records.end() || data - records.begin() < 2) return false;
    const SampledRecord& above = *(data - 1);
    return !above.is_comment && above.numbers == 0 && above.filled > records.front().filled;
  }

  [[nodiscard]] bool is_preamble(Records records) const {
    const SampledRecord& record = records.front();
    if (record.is_comment) return true;
    if (options_.skip || usual_width_ == 1) return false;
    if (precedes_fuller_header(records)) return record.filled == 1 || !has_expected_name(record);
    // A lone number in a row of full length is data with gaps.
    const bool is_data = record.numbers == 1 && std::ssize(record.cells) >= usual_width_;
    const bool is_header = has_expected_name(record) && usual_width_ <= record.width + 1;
    return record.filled == 1 && !is_data && !is_header;
  }

  [[nodiscard]] bool is_commented_header(Records records) const {
    const SampledRecord& comment = records.front();
    return comment.is_comment && comment.width == records[1].width &&
           !has_expected_name(records[1]) &&
           (has_expected_name(comment) ||
            (comment.numbers == 0 && starts_with_data(records.subspan(1))));
  }

  const TableOptions& options_;
  Index usual_width_;
  std::unordered_set<std::string> expected_;
};

/// R's write.table and pandas' printed tables give the row names no cell in the header.
bool header_skips_row_names(const TableSample& sample, Records table, bool is_told) {
  const Index named = std::ssize(table.front().cells);
  std::unordered_set<std::string> row_names;
  bool fills_last_cell = false;
  for (const SampledRecord& row : table.subspan(1)) {
    if (row.is_comment) continue;
    if (std::ssize(row.cells) != named + 1) return false;
    // Between commas, a bare number and a cell too many may be one number with a decimal comma.
    const bool may_be_number =
        sample.dialect.separator == ',' && !row.starts_with_quote && !is_word(row.cells.front());
    if (!is_told && (may_be_number || !row_names.insert(row.cells.front()).second)) return false;
    fills_last_cell = fills_last_cell || row.width > named;
  }
  return fills_last_cell;
}

/// What pandas and readr call row names once they have read and saved them again.
bool heads_row_names(std::string_view name) {
  return name.empty() || name == "Unnamed: 0" || name == "...1";
}

void read_names(const TableSample& sample, Records table, const TableOptions& options,
                TableHeader& header) {
  const SampledRecord& record = table.front();
  if (options.has_row_names != false &&
      header_skips_row_names(sample, table, options.has_row_names.has_value())) {
    header.names.emplace_back();
  }
  header.width = std::ssize(header.names) + std::ssize(record.cells);
  for (const std::string& cell : std::span(record.cells).first(record.width)) {
    header.names.push_back(clean_label(cell));
    header.is_utf8 = header.is_utf8 && to_utf8(cell) == cell;
  }
  header.has_row_names = heads_row_names(header.names.front());
  header.is_padded = record.has_padded_cell;
  if (table.size() > 1 && std::ssize(table[1].cells) > header.width &&
      table[1].cells.back().empty()) {
    ++header.width;
  }
}

/// Without a header, the first row has as many cells as any, but its last may be empty.
void count_columns(Records table, TableHeader& header) {
  Index filled_width = 0;
  for (const SampledRecord& row : table) {
    if (!row.is_comment) filled_width = std::max(filled_width, row.width);
  }
  header.width = std::ssize(table.front().cells);
  header.names.resize(std::min(header.width, std::max(filled_width, header.width - 1)));
}

void make_names_distinct(TableHeader& header) {
  std::vector<std::string>& names = header.names;
  for (std::size_t j = header.has_row_names ? 1 : 0; j < names.size(); ++j) {
    if (names[j].empty()) names[j] = std::to_string(j + 1);
  }
  std::unordered_set<std::string> taken(names.begin(), names.end());
  std::unordered_map<std::string, Index> copies;
  for (std::string& name : names) {
    const auto [entry, is_first] = copies.emplace(name, 0);
    if (is_first) continue;
    if (entry->second == 0) header.repeated.push_back(name);
    do {
      name = fmt::format("{}.{}", entry->first, ++entry->second);
    } while (!taken.insert(name).second);
  }
}

std::vector<bool> find_number_columns(Records rows, std::size_t width) {
  std::vector<bool> holds_numbers(width);
  for (std::size_t j = 0; j < width; ++j) {
    Index lead = 0;
    for (const SampledRecord& row : rows) {
      // The sample has taken the sign off a comment's first cell.
      if ((row.is_comment && j == 0) || j >= row.cells.size() || is_missing(row.cells[j])) continue;
      lead += is_numeral(row.cells[j]) ? 1 : -1;
    }
    holds_numbers[j] = lead > 0;
  }
  return holds_numbers;
}

/// Without a header, lines that start with # just above the first row may be rows too.
TextPosition start_of_rows(Records preamble, const SampledRecord& first,
                           const TableHeader& header) {
  TextPosition start = first.start;
  for (; !preamble.empty(); preamble = preamble.first(preamble.size() - 1)) {
    const SampledRecord& above = preamble.back();
    if (!above.is_comment || above.cells.size() != first.cells.size() || above.numbers == 0) break;
    if (above.cells.front().starts_with('#') && header.holds_numbers.front()) break;
    start = above.start;
  }
  return start;
}

char likely_decimal_mark(Records table) {
  for (const SampledRecord& row : table) {
    for (const std::string& cell : row.cells) {
      const bool takes_point = read_numeral(cell, '.').has_value();
      if (takes_point != read_numeral(cell, ',').has_value()) return takes_point ? '.' : ',';
    }
  }
  return '.';
}

}  // namespace

TableHeader TableHeader::read(const std::string& path, const DataRequest& request,
                              std::span<const std::string> expected) {
  const TableOptions& options = request.table;
  const TableSample sample = TableSample::read(path, request);
  if (sample.records.empty()) throw InputError(sample.failure.value_or(path + ": holds no table"));
  const HeaderSearch search(sample, options, expected);
  const Records table = search.skip_preamble(sample.records);
  const SampledRecord& first = table.front();

  TableHeader header{.body = {path, first.end, sample.dialect, options.encoding},
                     .dialect = sample.dialect,
                     .encoding = sample.encoding,
                     .line = first.start.lines_before + 1,
                     .likely_mark = likely_decimal_mark(table)};
  header.is_absent = !search.starts_with_header(table, header.place());
  if (header.is_absent) {
    count_columns(table, header);
    if (!options.has_header)
      header.numeric_header = judge_numeric_header(table, header.likely_mark);
  } else {
    read_names(sample, table, options, header);
  }
  header.holds_numbers =
      find_number_columns(table.subspan(header.is_absent ? 0 : 1), header.names.size());
  if (header.is_absent && header.numeric_header != NumericHeader::surely) {
    header.body.start = start_of_rows(
        Records(sample.records).first(sample.records.size() - table.size()), first, header);
  }
  header.has_row_names = options.has_row_names.value_or(header.has_row_names);
  header.is_padded =
      header.is_padded || std::ranges::any_of(table, &SampledRecord::has_padded_number);
  make_names_distinct(header);
  return header;
}

}  // namespace cleave::io
