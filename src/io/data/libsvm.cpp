#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/data/readers.hpp"
#include "io/limits.hpp"
#include "io/storage.hpp"
#include "io/text/division.hpp"
#include "io/text/line_numbers.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

/// One rank's rows. Each index is 1 below the file's, until it is known whether those count from 0.
struct LibsvmRows {
  SparseMatrix matrix;
  Array<double> labels;
  bool has_index_zero = false;
  bool is_canonical = true;  ///< Whether each row is in order, and has no zeros.
  Index highest_index = -1;
  std::string highest_file;
  Index highest_line = 0;
};

/// The shortest entry has four bytes with its blank, and a faulty last one may have fewer.
Index most_entries(Index bytes) { return bytes / 4 + 1; }

[[noreturn]] void refuse_label(const Place& place, std::string_view word) {
  if (word.find(':') != std::string_view::npos) {
    place.refuse(fmt::format("the row starts with {}, not with a label", excerpt(word)));
  }
  if (word.find(',') != std::string_view::npos) {
    place.refuse(
        fmt::format("the label {} has a comma; multilabel files and decimal commas are "
                    "not supported",
                    excerpt(word)));
  }
  place.refuse("the label " + why_not_a_number(word));
}

[[noreturn]] void refuse_entry(const Place& place, std::string_view rest) {
  const std::string_view word = take_word(rest);
  const std::size_t colon = word.find(':');
  Index index = 0;
  if (colon == std::string_view::npos || !parse_count(word.substr(0, colon), index)) {
    place.refuse(excerpt(word) + " is not of the form index:value");
  }
  if (index >= limits::columns) {
    place.refuse(
        fmt::format("feature index {} is above the limit of {}", index, limits::columns - 1));
  }
  place.refuse(word.substr(0, colon), why_not_a_number(word.substr(colon + 1)));
}

void refuse_repeated_index(const Place& place, std::span<const std::int32_t> row) {
  std::vector<std::int32_t> indices(row.begin(), row.end());
  std::ranges::sort(indices);
  if (const auto repeated = std::ranges::adjacent_find(indices); repeated != indices.end()) {
    place.refuse(fmt::format("feature index {} appears twice", *repeated + 1));
  }
}

/// Reads index:value ... into the arrays, which have room. Returns the number of entries.
[[gnu::noinline]] std::size_t parse_entries(std::string_view rest, const Place& place,
                                            std::span<std::int32_t> indices, Span values) {
  const char* at = rest.data();
  const char* const end = at + rest.size();
  std::size_t count = 0;
  for (; at < end; ++count) {
    const char* const entry = at;
    Index index = 0;
    at = read_count(at, end, index);
    if (at == nullptr || index >= limits::columns || *at != ':') refuse_entry(place, {entry, end});
    indices[count] = static_cast<std::int32_t>(index - 1);
    at = read_number(at + 1, end, values[count]);
    if (at == nullptr || !(is_blank(*at) || at == end)) refuse_entry(place, {entry, end});
    while (is_blank(*at)) ++at;
  }
  return count;
}

/// label [qid:N] index:value ... [# comment]
void parse_libsvm_line(std::string_view rest, const Place& place, LibsvmRows& rows) {
  rest = rest.substr(0, rest.find('#'));
  const std::string_view label = take_word(rest);
  if (label.empty()) return;
  if (!parse_number(label, rows.labels.emplace_back())) refuse_label(place, label);
  if (trim_front(rest).starts_with("qid:")) take_word(rest);

  SparseMatrix& matrix = rows.matrix;
  const std::size_t before = matrix.values.size();
  const auto make_room = [&](std::size_t entries) {
    matrix.indices.resize(before + entries);
    matrix.values.resize(before + entries);
  };
  make_room(most_entries(std::ssize(rest)));
  make_room(parse_entries(trim_front(rest), place, std::span(matrix.indices).subspan(before),
                          Span(matrix.values).subspan(before)));
  matrix.starts.push_back(std::ssize(matrix.values));
  ++matrix.rows;

  const auto row = std::span(matrix.indices).subspan(before);
  if (row.empty()) return;
  const bool is_increasing = std::ranges::adjacent_find(row, std::greater_equal()) == row.end();
  if (!is_increasing) refuse_repeated_index(place, row);
  rows.is_canonical = rows.is_canonical && is_increasing &&
                      std::ranges::count(Span(matrix.values).subspan(before), 0.0) == 0;
  rows.has_index_zero =
      rows.has_index_zero || (is_increasing ? row.front() : std::ranges::min(row)) < 0;
  const Index highest = Index{1} + (is_increasing ? row.back() : std::ranges::max(row));
  if (highest > rows.highest_index) {
    rows.highest_index = highest;
    rows.highest_file = place.file;
    rows.highest_line = place.line;
  }
}

LibsvmRows parse_libsvm(std::span<const TextPiece> pieces, RowPlaces& places) {
  LibsvmRows rows;
  Index entries = 0;
  // A line takes room by its length before it is parsed. Pages that stay untouched cost nothing.
  for (const TextPiece& piece : pieces) {
    entries += std::min(piece.colons, most_entries(piece.bytes)) + most_entries(piece.longest_line);
  }
  rows.matrix.indices.reserve(entries);
  rows.matrix.values.reserve(entries);
  for (const TextPiece& piece : pieces) {
    for_each_line(piece, [&](const LineReader& lines) {
      const Index before = rows.matrix.rows;
      parse_libsvm_line(lines.line(), lines.place(), rows);
      places.append(piece.file, lines.place().line, rows.matrix.rows - before);
    });
  }
  return rows;
}

/// The highest index, from a scan that keeps nothing.
Index highest_libsvm_index(std::span<const TextPiece> pieces) {
  LibsvmRows rows;
  for (const TextPiece& piece : pieces) {
    for_each_line(piece, [&](const LineReader& lines) {
      parse_libsvm_line(lines.line(), lines.place(), rows);
      rows.labels.clear();
      rows.matrix.indices.clear();
      rows.matrix.values.clear();
      rows.matrix.starts.resize(1);
    });
  }
  return std::max<Index>(rows.highest_index, 0);
}

/// Collective. Only a dry run pays for the scan that finds the columns.
DataShape libsvm_shape(const Communicator& communicator, const DataRequest& request,
                       std::span<const TextPiece> pieces) {
  std::array<Index, 2> counts{};
  for (const TextPiece& piece : pieces) {
    counts[0] += piece.lines;
    counts[1] += std::min(piece.colons, most_entries(piece.bytes));
  }
  communicator.sum_each(counts);
  const Index columns =
      request.on_shape_alone
          ? communicator.max(agree(communicator, [&] { return highest_libsvm_index(pieces); }))
          : 0;
  return {counts[0], columns, counts[1], true};
}

}  // namespace

Dataset read_libsvm(const Communicator& communicator, const DataRequest& request,
                    RowPlaces& places) {
  std::vector<TextBody> bodies;
  bodies.reserve(request.paths.size());
  for (const std::string& path : request.paths) bodies.push_back({.path = path});
  const std::vector<TextPiece> pieces = divide_text(communicator, bodies);
  if (!admit(communicator, request, libsvm_shape(communicator, request, pieces))) return {};
  LibsvmRows rows = agree(communicator, [&] { return parse_libsvm(pieces, places); });
  SparseMatrix& matrix = rows.matrix;

  const Index highest = communicator.max(rows.highest_index);
  const auto entries = communicator.sum<Index>(std::ssize(matrix.values));
  const bool counts_from_zero = communicator.any(rows.has_index_zero);
  Dataset data{.target = std::move(rows.labels)};
  if (request.fit != nullptr) std::ranges::fill(data.target, 0);
  agree(communicator, [&] {
    if (highest > limits::extent(entries)) {
      if (rows.highest_index < highest) return;
      Place{rows.highest_file, rows.highest_line}.refuse(
          fmt::format("feature index {} is above the limit of {} for data with {} entries", highest,
                      limits::extent(entries), entries));
    }
    if (counts_from_zero) {
      for (Index j = 0; j <= highest; ++j) data.feature_names.push_back(std::to_string(j));
      for (std::int32_t& index : matrix.indices) ++index;
    }
    matrix.columns = counts_from_zero ? highest + 1 : std::max<Index>(highest, 0);
    if (!rows.is_canonical) canonicalise(matrix);
  });
  data.features = std::move(matrix);
  return data;
}

}  // namespace cleave::io
