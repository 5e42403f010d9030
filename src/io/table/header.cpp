#include "io/table/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/text/records.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

struct SampledRecord {
  std::vector<std::string> cells;
  Index line = 0;
  TextPosition end;
  bool is_comment = false;

  [[nodiscard]] Index filled() const { return std::ssize(cells) - std::ranges::count(cells, ""); }
};

/// The first records that are not blank, up to any that this separator cannot split.
struct Sample {
  char separator = ',';
  std::vector<SampledRecord> records;
  std::optional<std::string> failure;
};

Sample sample_records(const std::string& path, char separator) {
  constexpr Index enough_records = 50;
  constexpr Index enough_bytes = Index{1} << 20;
  Sample sample{separator};
  LineReader lines(path);
  CellSplitter splitter(separator);
  Index count = 0;
  while (count < (lines.position().offset < enough_bytes ? enough_records : 2) && lines.next()) {
    SampledRecord record{.line = lines.place().line, .is_comment = lines.line().starts_with('#')};
    if (record.is_comment && ends_in_quotes(lines.line(), separator, false)) continue;
    try {
      for (const std::string_view cell : splitter.split(lines)) record.cells.emplace_back(cell);
    } catch (const InputError& error) {
      if (record.is_comment) continue;
      sample.failure = error.what();
      break;
    }
    record.end = lines.position();
    if (record.filled() == 0) continue;
    if (!record.is_comment) ++count;
    sample.records.push_back(std::move(record));
  }
  return sample;
}

/// How many records have the commonest number of cells, if that is above 1.
Index consistency(const Sample& sample) {
  std::map<std::size_t, Index> counts;
  Index most = 0;
  for (const SampledRecord& record : sample.records) {
    if (record.cells.size() > 1 && !record.is_comment) {
      most = std::max(most, ++counts[record.cells.size()]);
    }
  }
  return most;
}

Sample sample_with_best_separator(const std::string& path, const DataRequest& request) {
  if (request.format == Format::tsv) return sample_records(path, '\t');
  Sample best = sample_records(path, ',');
  for (const char separator : {';', '\t'}) {
    Sample other = sample_records(path, separator);
    // The comma loses a tie, being the likeliest to stand inside cells.
    if (consistency(other) >= std::max<Index>(consistency(best), 1)) best = std::move(other);
  }
  return best;
}

/// Whether the record has numbers, and no word above a number or a gap of the next.
bool looks_like_data(const SampledRecord& record, const SampledRecord* next) {
  const auto is_word = [](std::string_view cell) { return !is_number(cell) && !is_missing(cell); };
  for (std::size_t j = 0; j < record.cells.size(); ++j) {
    const bool is_above_word = next != nullptr && j < next->cells.size() && is_word(next->cells[j]);
    if (is_word(record.cells[j]) && !is_above_word) return false;
  }
  return std::ranges::any_of(record.cells, is_number);
}

/// The position of the header: the first record that is neither a comment nor a title.
std::size_t find_header(const Sample& sample, const DataRequest& request) {
  const std::vector<SampledRecord>& records = sample.records;
  const bool has_columns = consistency(sample) > 0;
  const auto is_preamble = [&](const SampledRecord& record) {
    if (record.is_comment) return true;
    if (request.target && std::ranges::count(record.cells, *request.target) > 0) return false;
    return has_columns && record.filled() == 1;
  };
  const std::size_t first = std::ranges::find_if_not(records, is_preamble) - records.begin();
  if (first == records.size()) return 0;
  // NumPy writes the header as a comment, and a first name may start with # anyway.
  const bool is_in_comment =
      first > 0 && records[first - 1].is_comment &&
      records[first - 1].cells.size() == records[first].cells.size() &&
      looks_like_data(records[first], first + 1 < records.size() ? &records[first + 1] : nullptr);
  return is_in_comment ? first - 1 : first;
}

}  // namespace

TableHeader TableHeader::read(const std::string& path, const DataRequest& request) {
  const Sample sample = sample_with_best_separator(path, request);
  if (sample.records.empty()) throw InputError(sample.failure.value_or(path + ": has no header"));
  const std::size_t position = find_header(sample, request);
  const SampledRecord& record = sample.records[position];
  const SampledRecord* next =
      position + 1 < sample.records.size() ? &sample.records[position + 1] : nullptr;

  TableHeader header{.body = {path, record.end, sample.separator},
                     .separator = sample.separator,
                     .line = record.line,
                     .lines_skipped = static_cast<Index>(position),
                     .width = std::ssize(record.cells)};
  if (looks_like_data(record, next)) {
    header.place().refuse(fmt::format(
        "the first row holds numbers, such as {}; add a header line that names the columns",
        excerpt(*std::ranges::find_if(record.cells, is_number))));
  }
  for (const std::string& cell : record.cells) {
    header.names.push_back(clean_label(cell));
    header.is_utf8 = header.is_utf8 && to_utf8(cell) == cell;
  }
  while (header.names.size() > 1 && header.names.back().empty()) header.names.pop_back();
  if (next != nullptr && std::ssize(next->cells) > header.width && next->cells.back().empty()) {
    ++header.width;
  }
  return header;
}

std::string clean_label(std::string_view cell) {
  const std::string text = to_utf8(cell);
  std::string_view label = text;
  for (std::size_t before = 0; before != label.size();) {
    before = label.size();
    for (const std::string_view space : {" ", "\t", "\u00A0", "\u200B", "\uFEFF"}) {
      if (label.starts_with(space)) label.remove_prefix(space.size());
      if (label.ends_with(space)) label.remove_suffix(space.size());
    }
  }
  return std::string(label);
}

}  // namespace cleave::io
