#include "io/data/table/sample.hpp"

#include <algorithm>
#include <map>

#include "io/text/numerals.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

/// NumPy writes a header as a comment. A name such as "#id" or "# of rooms" keeps its sign.
std::string_view without_comment_sign(std::string_view line) {
  return line.starts_with("# ") && !line.starts_with("# of ") ? line.substr(2) : line;
}

TableSample sample_records(const std::string& path, const TableOptions& options, char separator) {
  constexpr Index enough_records = 50;
  constexpr Index enough_bytes = Index{1} << 20;
  LineReader lines(path, {}, options.encoding);
  TableSample sample{{separator, options.has_comments.value_or(true)}, lines.encoding()};
  CellSplitter splitter(sample.dialect);
  while (lines.position().lines_before < options.skip.value_or(0) && lines.next()) continue;

  const Index first_byte = lines.position().offset;
  for (Index count = 0;
       count < (lines.position().offset - first_byte < enough_bytes ? enough_records : 2);) {
    SampledRecord record{.start = lines.position()};
    if (!lines.next()) break;
    record.is_comment = sample.dialect.may_be_comment(lines.line());
    record.starts_with_quote = trim_front(lines.line()).starts_with('"');
    try {
      const Cells cells = record.is_comment
                              ? splitter.split_comment(without_comment_sign(lines.line()))
                              : splitter.split(lines);
      for (const std::string_view cell : cells) record.add(cell);
    } catch (const InputError& error) {
      sample.failure = error.what();
      break;
    }
    record.end = lines.position();
    if (record.filled == 0) continue;
    // A comment may be a row whose first cell starts with #, so a long run of them is a sample too.
    if (!record.is_comment || std::ssize(sample.records) > 100 * enough_records) ++count;
    sample.records.push_back(std::move(record));
  }
  return sample;
}

/// A point for each record of the usual width, and up to one more for its share of numbers. If one
/// of them has the target's name for a cell, they count threefold.
double regularity(const TableSample& sample, const std::optional<std::string>& target) {
  const bool has_name = target && !is_number(*target);
  bool shows_name = false;
  const Index width = sample.usual_width();
  double points = 0;
  for (const SampledRecord& record : sample.records) {
    if (width == 1 || record.width != width || record.is_comment) continue;
    points += 1 + static_cast<double>(record.numbers) / static_cast<double>(record.filled);
    shows_name = shows_name || (has_name && std::ranges::count(record.cells, *target) > 0);
  }
  return shows_name ? 3 * points : points;
}

}  // namespace

void SampledRecord::add(std::string_view cell) {
  const std::string& trimmed = cells.emplace_back(trim(cell));
  if (trimmed.empty()) return;
  const bool is_padded = trimmed.size() < cell.size();
  const bool holds_number = is_numeral(trimmed);
  ++filled;
  numbers += holds_number ? 1 : 0;
  width = std::ssize(cells);
  has_padded_cell = has_padded_cell || is_padded;
  has_padded_number = has_padded_number || (is_padded && holds_number);
}

Index TableSample::usual_width() const {
  std::map<Index, Index> counts = {{1, 0}};
  Index usual = 1;
  for (const SampledRecord& record : records) {
    if (record.width == 1 || record.is_comment) continue;
    if (++counts[record.width] >= counts[usual]) usual = record.width;
  }
  return usual;
}

TableSample TableSample::read(const std::string& path, const DataRequest& request) {
  const TableOptions& options = request.table;
  if (options.separator) return sample_records(path, options, *options.separator);
  if (request.format == DataFormat::tsv) return sample_records(path, options, '\t');
  TableSample best = sample_records(path, options, ',');
  for (const char separator : {';', '\t', '|', ' '}) {
    TableSample other = sample_records(path, options, separator);
    // Commas stand inside cells more often than semicolons and tabs do, and spaces most of all.
    const double needed =
        regularity(best, request.target) + (separator == ';' || separator == '\t' ? 0 : 1.5);
    if (regularity(other, request.target) >= std::max(needed, 1.0)) best = std::move(other);
  }
  return best;
}

}  // namespace cleave::io
