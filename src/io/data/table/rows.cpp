#include "io/data/table/rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/data/table/codes.hpp"
#include "io/data/table/missing_marks.hpp"
#include "io/data/table/row_reader.hpp"
#include "io/limits.hpp"
#include "io/text/booleans.hpp"
#include "io/text/level_finder.hpp"
#include "io/text/line_numbers.hpp"
#include "io/text/numerals.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

constexpr Index unused_cell = -1;
/// Storing so many words takes about a second. Beyond, it pays to count them first.
constexpr Index suspicious_words = Index{1} << 20;

/// Reads the cell at `at`. Returns its end, or null if its quotes or blanks need care.
const char* read_simple_cell(const char* at, const char* line_end, char separator,
                             std::string_view& cell) {
  const bool is_quoted = *at == '"';
  const char ending = is_quoted ? '"' : separator;
  const char* const start = is_quoted ? at + 1 : at;
  for (at = start; at < line_end && *at != ending; ++at) {
    if (*at == '\t') return nullptr;
  }
  if (is_quoted ? at == line_end : at == start && separator == ' ') return nullptr;
  cell = {start, at};
  return is_quoted ? at + 1 : at;
}

/// In one comparison, since a branch on the zero alone would often be mispredicted.
bool starts_with_zero_and_digit(std::string_view number) {
  const char* const at = number.data();  // The line is padded, so a second byte exists.
  const unsigned pair =
      256U * static_cast<unsigned char>(at[0]) + static_cast<unsigned char>(at[1]);
  return pair - (256U * '0' + '0') < 10;
}

/// The levels that a fit has for a column, and the position among them of each word met.
struct KnownLevels {
  LevelFinder finder;
  std::vector<Index> positions;
};

class RowParser {
 public:
  RowParser(const DataRequest& request, const TableLayout& layout, std::span<const Index> as_text,
            MarkReader& marks, bool may_stop)
      : request_(request),
        layout_(layout),
        marks_(marks),
        may_stop_(may_stop),
        gaps_(request.table.missing_marks),
        is_text_(layout.columns.size()),
        values_(layout.columns.size()),
        is_gap_(layout.columns.size()) {
    for (const Index column : as_text) is_text_[column] = 1;
    has_words_ = is_text_;
    for (const auto& levels : layout.known_levels) known_.push_back({LevelFinder(levels)});
    rows_.cells.columns = layout.features;
    rows_.missing_counts.resize(values_.size());
    rows_.word_counts.resize(values_.size());
    rows_.words.resize(values_.size());
    rows_.first_codes.resize(values_.size());
  }

  TableRows parse(std::span<const TextPiece> pieces) && {
    const Index most = most_rows(pieces, std::ssize(values_));
    rows_.cells.values.reserve(most * layout_.features);
    rows_.target.reserve(most);
    for (const TextPiece& piece : pieces) parse_piece(piece, layout_.files[piece.file]);
    rows_.mark_matches = gaps_.matches();
    return std::move(rows_);
  }

 private:
  void parse_piece(const TextPiece& piece, const TableLayout::File& file) {
    const TableHeader& header = file.header;
    const Dialect dialect = header.dialect;
    std::vector<Index> column_of_cell(header.names.size(), unused_cell);
    for (Index column = 0; column < std::ssize(values_); ++column) {
      column_of_cell[file.cells[column]] = column;
    }
    const bool can_hurry = dialect.separator != marks_.assumed() && !values_.empty();
    RowReader reader(header, request_.table, !layout_.has_target());
    for_each_line(piece, [&](LineReader& lines) {
      if (rows_.is_cut_short) return;
      const Place place = {header.body.path, lines.place().line};
      if (can_hurry && !dialect.may_be_comment(lines.line()) && !lines.is_last() &&
          read_simple_row(lines.line(), dialect.separator, column_of_cell)) {
        store_row(true, piece.file, place);
      } else if (const std::optional<Cells> cells = reader.read(lines)) {
        store_row(read_row(*cells, file, place), piece.file, place);
      }
    });
    rows_.comments += reader.comments();
    if (rows_.row_like_comments == 0 && reader.row_like_comments() > 0) {
      rows_.first_row_like_comment =
          fmt::format("{}: line {}", header.body.path, reader.first_row_like_line());
    }
    rows_.row_like_comments += reader.row_like_comments();
  }

  /// `read_row` in one sweep, for a row of plain numbers and plain words. Returns false for any
  /// other, having changed nothing but the values and the words that have codes.
  [[gnu::noinline]] bool read_simple_row(std::string_view line, char separator,
                                         std::span<const Index> column_of_cell) {
    const char mark = marks_.assumed();
    const bool knows_mark = marks_.can_pass_over_all(line);
    const Span values = values_;
    const std::span<const char> has_words = has_words_;
    const char* at = line.data();
    const char* const end = at + line.size();
    word_columns_.clear();
    for (const Index& column : column_of_cell) {
      while (*at == ' ') ++at;
      if (column != unused_cell && has_words[column] == 0) {
        const char* const start = at;
        at = read_number(start, end, values[column], mark);
        if (at == nullptr || !is_routine(column, {start, at}, knows_mark)) return false;
      } else {
        at = read_word(at, end, separator, column);
        if (at == nullptr) return false;
      }
      if (&column == &column_of_cell.back()) break;
      if (*at++ != separator) return false;
    }
    if (at != end || (gaps_.has_numbers() && has_marked_number())) return false;
    for (const Index column : word_columns_) ++rows_.word_counts[column];
    return true;
  }

  /// Whether `read_row` would learn nothing from this number, about the decimal mark or about
  /// codes.
  [[gnu::always_inline]] [[nodiscard]] bool is_routine(Index column, std::string_view number,
                                                       bool knows_mark) const {
    if (starts_with_zero_and_digit(number) && is_first_code(column, number)) [[unlikely]]
      return false;
    return knows_mark || marks_.can_pass_over(number);
  }

  [[gnu::noinline]] [[nodiscard]] bool has_marked_number() const {
    for (std::size_t column = 0; column < values_.size(); ++column) {
      if (has_words_[column] == 0 && gaps_.has_value(values_[column])) return true;
    }
    return false;
  }

  /// Returns the cell's end, or null.
  [[gnu::noinline]] const char* read_word(const char* at, const char* line_end, char separator,
                                          Index column) {
    std::string_view cell;
    at = read_simple_cell(at, line_end, separator, cell);
    if (at == nullptr || column == unused_cell) return at;
    std::optional<Index> code = rows_.words[column].codes.find(cell);
    if (!code) code = add_plain_word(column, cell);
    if (!code) return nullptr;
    values_[column] = value_of(column, *code);
    word_columns_.push_back(column);
    return at;
  }

  /// Gives a new word its code, unless `read_row` would have more to do for it.
  [[gnu::noinline]] std::optional<Index> add_plain_word(Index column, std::string_view cell) {
    const ColumnWords& words = rows_.words[column];
    const bool takes_words = layout_.has_target() && column < layout_.features &&
                             !words.first.empty() && request_.table.missing_marks.empty();
    if (!takes_words || is_missing(cell) || trim(cell) != cell || looks_missing(level_of(cell)))
      return std::nullopt;
    if (is_text_[column] == 0 && is_numeral(cell)) return std::nullopt;
    return add_word(column, cell);
  }

  Index add_word(Index column, std::string_view word) {
    const Index code = rows_.words[column].codes.add(word).first;
    if (code == suspicious_words && may_stop_ && 2 * code > rows_.rows_seen &&
        !layout_.is_categorical(column))
      rows_.is_cut_short = true;
    return code;
  }

  /// What a cell holds for the word with this code.
  [[nodiscard]] double value_of(Index column, Index code) const {
    return static_cast<double>(known_.empty() ? code : known_[column].positions[code]);
  }

  /// Returns whether no value is missing.
  [[gnu::noinline]] bool read_row(Cells cells, const TableLayout::File& file, const Place& place) {
    bool is_complete = true;
    for (Index column = 0; column < std::ssize(values_); ++column) {
      const std::string_view spelt = cells[file.cells[column]];
      const std::string_view cell = trim(spelt);
      is_gap_[column] = gaps_.match(cell, marks_, place, layout_.columns[column]) ? 1 : 0;
      if (is_gap_[column] != 0) {
        note_missing(column, cell, place);
        values_[column] = 0;
        is_complete = false;
        continue;
      }
      const std::optional<double> number = number_in(column, cell, place);
      values_[column] =
          number ? *number : note_word(column, file.header.is_padded ? cell : spelt, place);
    }
    return is_complete;
  }

  void store_row(bool is_complete, std::size_t file, const Place& place) {
    ++rows_.rows_seen;
    if (!is_complete && layout_.has_target()) {
      add_to_left_out(file);
      return;
    }
    rows_.places.append(file, place.line);
    if (layout_.has_weights()) {
      if (values_.back() < 0) {
        place.refuse(layout_.columns.back(),
                     fmt::format("the weight '{}' is negative", values_.back()));
      }
      rows_.weights.push_back(values_.back());
    }
    const double offset = is_complete ? 0 : std::nan("");  // See DataRequest::fit.
    rows_.target.push_back(layout_.has_target() ? values_[layout_.features] : offset);
    Array<double>& stored = rows_.cells.values;
    ++rows_.cells.rows;
    // A call costs more than a short row does.
    constexpr Index short_row = 8;
    if (layout_.features <= short_row) {
      for (const double value : Span(values_).first(layout_.features)) stored.push_back(value);
      return;
    }
    stored.resize(stored.size() + layout_.features);
    std::copy_n(values_.begin(), layout_.features, stored.end() - layout_.features);
  }

  [[gnu::noinline]] void add_to_left_out(std::size_t file) {
    std::vector<ColumnSum>& sums = rows_.left_out[file];
    sums.resize(values_.size());
    for (std::size_t column = 0; column < values_.size(); ++column) {
      sums[column].sum += values_[column];
      sums[column].count += is_gap_[column] == 0 ? 1 : 0;
    }
  }

  /// None for a word.
  std::optional<double> number_in(Index column, std::string_view cell, const Place& place) {
    if (is_text_[column] != 0) return std::nullopt;
    const std::optional<double> number = marks_.read(cell, place, layout_.columns[column]);
    if (number && is_first_code(column, cell)) {
      rows_.first_codes[column] =
          fmt::format("{}: {}", place.of_column(layout_.columns[column]), excerpt(cell));
    }
    if (number || layout_.has_target()) return number;
    // The fit's file may have had 1 and 0 for these.
    const std::optional<bool> truth = plain_truth(cell);
    return truth ? std::optional(*truth ? 1.0 : 0.0) : std::nullopt;
  }

  [[gnu::noinline]] [[nodiscard]] bool is_first_code(Index column, std::string_view cell) const {
    return has_leading_zero(cell) && rows_.first_codes[column].empty();
  }

  void note_missing(Index column, std::string_view cell, const Place& place) {
    if (request_.refuse_missing) {
      place.refuse(layout_.columns[column],
                   fmt::format("the value is missing ({}), and {} forbids that",
                               cell.empty() ? "an empty cell" : excerpt(cell),
                               option_name("DataFiles::refuse_missing")));
    }
    ++rows_.missing_counts[column];
  }

  void check_may_hold_text(Index column, std::string_view cell, const Place& place) const {
    const bool is_target = layout_.has_target() && column == layout_.features;
    if (layout_.has_target() ? column < layout_.features : is_text_[column] != 0) return;
    if (is_target && request_.target_is_label) return;
    const bool may_be_label =
        is_target && spelling_of(cell) == Spelling::word && place.line == first_line_of_rows();
    place.refuse(
        layout_.columns[column],
        why_not_a_number(cell) +
            (may_be_label ? "; for classes, use " + option_name("DataFiles::target_is_label = true")
                          : ""));
  }

  [[nodiscard]] Index first_line_of_rows() const {
    return layout_.files.front().header.body.start.lines_before + 1;
  }

  [[nodiscard]] Index known_level(Index column, std::string_view spelt, const Place& place) const {
    const std::vector<std::string>& levels = layout_.known_levels[column];
    const std::optional<Index> found = known_[column].finder.find(spelt);
    if (!found) {
      place.refuse(layout_.columns[column],
                   fmt::format("the fit has not seen the level {}; its levels are {}",
                               excerpt(trim(spelt)), list_names(levels, 5)));
    }
    return *found;
  }

  /// Returns what the cell holds.
  double note_word(Index column, std::string_view spelt, const Place& place) {
    const std::string_view cell = trim(spelt);
    check_may_hold_text(column, cell, place);
    has_words_[column] = 1;
    ++rows_.word_counts[column];
    ColumnWords& words = rows_.words[column];
    if (words.first.empty() &&
        (is_text_[column] == 0 || layout_.is_categorical(column) || !is_numeral(cell))) {
      words.first = cell;
      words.first_place = place;
    }
    if (const std::optional<Index> code = words.codes.find(spelt)) return value_of(column, *code);
    if (column == layout_.features && words.codes.size() > limits::labels) return 0;
    if (!known_.empty()) known_[column].positions.push_back(known_level(column, spelt, place));
    if (std::string level = level_of(spelt); looks_missing(level))
      words.gap_like.emplace(std::move(level), place);
    return value_of(column, add_word(column, spelt));
  }

  const DataRequest& request_;
  const TableLayout& layout_;
  MarkReader& marks_;
  bool may_stop_;
  MissingMarks gaps_;
  std::vector<char> is_text_;
  std::vector<char> has_words_;
  std::vector<KnownLevels> known_;  ///< For each column, when reading for a fit.
  // Of the current row.
  std::vector<double> values_;
  std::vector<char> is_gap_;
  std::vector<Index> word_columns_;
  TableRows rows_;
};

}  // namespace

Index most_rows(std::span<const TextPiece> pieces, Index columns) {
  // A row takes a line, and at least a byte for each cell.
  Index rows = 0;
  for (const TextPiece& piece : pieces) {
    rows += std::min(piece.lines, piece.bytes / std::max<Index>(columns, 1) + 1);
  }
  return rows;
}

TableRows parse_rows(const DataRequest& request, const TableLayout& layout,
                     std::span<const TextPiece> pieces, std::span<const Index> as_text,
                     MarkReader& marks, bool may_stop) {
  return RowParser(request, layout, as_text, marks, may_stop).parse(pieces);
}

}  // namespace cleave::io
