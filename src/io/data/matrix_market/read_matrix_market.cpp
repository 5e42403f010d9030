#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "io/data/matrix_market/header.hpp"
#include "io/data/readers.hpp"
#include "io/storage.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "kernels/entries.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {
namespace {

using Symmetry = MarketHeader::Symmetry;

double parse_market_value(std::string_view word, const Place& place) {
  double value = 0;
  if (!parse_number(word, value)) place.refuse(why_not_a_number(word));
  return value;
}

/// row column [value]
Triplet parse_coordinate(std::string_view line, const Place& place, const MarketHeader& header) {
  std::string_view rest = line;
  Triplet entry;
  const bool has_position =
      parse_count(take_word(rest), entry.row) && parse_count(take_word(rest), entry.column);
  const std::string_view value = header.is_pattern ? "1" : take_word(rest);
  if (!has_position || value.empty() || !trim(rest).empty()) {
    place.refuse(fmt::format("{} is not an entry, 'row column{}'", excerpt(line),
                             header.is_pattern ? "" : " value"));
  }
  if (!Range{0, header.rows}.contains(entry.row - 1) ||
      !Range{0, header.columns}.contains(entry.column - 1)) {
    place.refuse(fmt::format("row {}, column {} is outside the {} x {} matrix, counted from 1",
                             entry.row, entry.column, header.rows, header.columns));
  }
  return {entry.row - 1, entry.column - 1, parse_market_value(value, place)};
}

/// The entries of an array are left without their positions.
void parse_market_piece(const TextPiece& piece, const MarketHeader& header,
                        Array<Triplet>& entries) {
  entries.reserve(std::min(piece.lines, header.entries));
  for_each_line(piece, [&](const LineReader& lines) {
    const std::string_view line = trim(lines.line());
    if (line.empty() || line.starts_with('%')) return;
    // Several values on a line of an array are refused: they suggest rows, and would read as
    // columns.
    entries.push_back(header.is_array ? Triplet{.value = parse_market_value(line, lines.place())}
                                      : parse_coordinate(line, lines.place(), header));
  });
}

/// Gives positions to the values of an array, of which `before` come earlier in the file.
void place_array_values(const MarketHeader& header, Index before, std::span<Triplet> entries) {
  Index column = 0;
  Index row = header.top_row(0) + before;
  for (Triplet& entry : entries) {
    while (row >= header.rows) row += header.top_row(++column) - header.rows;
    entry.row = row++;
    entry.column = column;
  }
}

/// Collective. Adds the triangle that the file leaves out.
void mirror_entries(const Communicator& communicator, const MarketHeader& header,
                    Array<Triplet>& entries) {
  const auto is_above = [](const Triplet& entry) { return entry.row < entry.column; };
  const auto is_below = [](const Triplet& entry) { return entry.row > entry.column; };
  if (communicator.any(std::ranges::any_of(entries, is_above)) &&
      communicator.any(std::ranges::any_of(entries, is_below))) {
    throw InputError(header.body.path +
                     ": a symmetric or skew-symmetric file lists one triangle, " +
                     "but this has entries in both");
  }
  const double sign = header.symmetry == Symmetry::skew ? -1 : 1;
  agree(communicator, [&] {
    for (Index k = 0, listed = std::ssize(entries); k < listed; ++k) {
      const auto [row, column, value] = entries[k];
      if (row != column) entries.push_back({column, row, sign * value});
    }
  });
}

[[noreturn]] void refuse_entry_count(const MarketHeader& header, Index found) {
  Place{header.body.path, header.body.start.lines_before}.refuse(fmt::format(
      "the size line calls for {} entries, but the file has {}", header.entries, found));
}

/// Collective. This rank's part of a file, which must be long enough for the entries that it
/// declares.
std::vector<TextPiece> divide_market_file(const Communicator& communicator,
                                          const MarketHeader& header) {
  std::vector<TextPiece> pieces = divide_text(communicator, {&header.body, 1});
  const TextPiece own = pieces.empty() ? TextPiece() : pieces.front();
  if (communicator.sum(own.bytes) < header.entries)
    refuse_entry_count(header, communicator.sum(own.lines));
  return pieces;
}

/// Collective. The entries in this rank's part of the file.
Array<Triplet> read_market_entries(const Communicator& communicator, const MarketHeader& header,
                                   std::span<const TextPiece> pieces) {
  Array<Triplet> entries;
  agree(communicator, [&] {
    for (const TextPiece& piece : pieces) parse_market_piece(piece, header, entries);
  });
  const Partition listed = Partition::of_sizes(communicator, std::ssize(entries));
  if (listed.total() != header.entries) refuse_entry_count(header, listed.total());
  if (header.is_array) place_array_values(header, listed.part(communicator.rank()).begin, entries);
  if (header.symmetry != Symmetry::general) mirror_entries(communicator, header, entries);
  return entries;
}

/// The rows `mine` from their entries, which keep their order within each row.
SparseMatrix compress_entries(std::span<const Triplet> entries, Range mine, Index columns) {
  SparseMatrix matrix{mine.size(), columns, Array<Index>(mine.size() + 1, 0),
                      Array<std::int32_t>(entries.size()), Array<double>(entries.size())};
  for (const Triplet& entry : entries) ++matrix.starts[entry.row - mine.begin + 1];
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  Array<Index> next = matrix.starts;
  for (const Triplet& entry : entries) {
    const Index k = next[entry.row - mine.begin]++;
    matrix.indices[k] = static_cast<std::int32_t>(entry.column);
    matrix.values[k] = entry.value;
  }
  canonicalise(matrix);
  return matrix;
}

/// Collective. This rank's rows under `parts` of a file whose first row is `first_row` there.
/// Repeated entries arrive in the file's order, so their sum is the same for any number of ranks.
SparseMatrix assemble_market_rows(const Communicator& communicator, const MarketHeader& header,
                                  Array<Triplet> entries, Index first_row, const Partition& parts) {
  const auto owner = [&](const Triplet& entry) { return parts.owner(first_row + entry.row); };
  std::vector<Index> counts(communicator.size());
  for (const Triplet& entry : entries) ++counts[owner(entry)];
  entries = agree(communicator, [&] {
    std::vector<Index> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), Index{0});
    Array<Triplet> by_owner(entries.size());
    for (const Triplet& entry : entries) by_owner[next[owner(entry)]++] = entry;
    return by_owner;
  });
  entries = communicator.exchange<Triplet>(entries, counts);

  const Range part = parts.part(communicator.rank());
  const Range mine = overlap({part.begin - first_row, part.end - first_row}, {0, header.rows});
  return agree(communicator, [&] {
    SparseMatrix matrix = compress_entries(entries, mine, header.columns);
    if (find_non_finite(matrix.values)) {
      throw InputError(header.body.path + ": repeated entries add up to infinity");
    }
    return matrix;
  });
}

/// Collective. This rank's part of the target, which the file has as a column or as a row.
Array<double> read_market_target(const Communicator& communicator, const std::string& path,
                                 const Partition& parts) {
  MarketHeader header = agree(communicator, [&] { return MarketHeader::read(path); });
  if (std::min(header.rows, header.columns) > 1 || header.rows * header.columns != parts.total()) {
    throw InputError(fmt::format("{}: is {} x {}, but {} needs one value for each of {} rows", path,
                                 header.rows, header.columns, option_name("DataFiles::rhs"),
                                 parts.total()));
  }
  Array<Triplet> entries =
      read_market_entries(communicator, header, divide_market_file(communicator, header));
  for (Triplet& entry : entries) entry = {entry.row + entry.column, 0, entry.value};
  header.rows = parts.total();
  header.columns = 1;
  return kernels::to_dense(assemble_market_rows(communicator, header, std::move(entries), 0, parts))
      .values;
}

}  // namespace

Dataset read_matrix_market(const Communicator& communicator, const DataRequest& request,
                           RowPlaces& places) {
  std::vector<MarketHeader> headers;
  agree(communicator, [&] {
    for (const std::string& path : request.paths) headers.push_back(MarketHeader::read(path));
  });
  if (!request.rhs && request.fit == nullptr) {
    throw InputError(request.paths.front() +
                     ": a Matrix Market file has no target; name a file of it with " +
                     option_name("DataFiles::rhs"));
  }
  Index rows = 0;
  for (const MarketHeader& header : headers) {
    rows += header.rows;
    if (header.columns == headers.front().columns) continue;
    throw InputError(fmt::format("{}: has {} columns, but {} has {}", header.body.path,
                                 header.columns, request.paths.front(), headers.front().columns));
  }
  DataShape shape{rows, headers.front().columns};
  std::vector<std::vector<TextPiece>> pieces;
  for (const MarketHeader& header : headers) {
    pieces.push_back(divide_market_file(communicator, header));
    const Index mirrored = header.symmetry == MarketHeader::Symmetry::general ? 1 : 2;
    if (!header.is_array) shape.nonzeros = shape.nonzeros.value_or(0) + mirrored * header.entries;
  }
  if (!admit(communicator, request, shape)) return {};
  const Partition parts = Partition::even(rows, communicator.size());

  SparseMatrix matrix;
  Index first_row = 0;
  for (std::size_t file = 0; file < headers.size(); ++file) {
    const MarketHeader& header = headers[file];
    SparseMatrix lower = assemble_market_rows(
        communicator, header, read_market_entries(communicator, header, pieces[file]), first_row,
        parts);
    agree(communicator, [&] { append_rows(matrix, std::move(lower)); });
    const Range own =
        overlap(parts.part(communicator.rank()), {first_row, first_row + header.rows});
    places.append(file, own.begin - first_row + 1, own.size());
    first_row += header.rows;
  }
  return {.features = std::move(matrix),
          .target = request.rhs ? read_market_target(communicator, *request.rhs, parts)
                                : Array<double>(parts.part(communicator.rank()).size(), 0.0)};
}

}  // namespace cleave::io
