#include "io/text/division.hpp"

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <numeric>

#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {
namespace {

/// What the ranks that follow need to know of a piece.
struct PieceSummary {
  std::size_t file = 0;
  Index lines = 0;
  // Whether a quote is open at the end. The state at the start is unknown, so both are followed.
  bool open_if_closed = false;
  bool open_if_open = true;
};

Index count_colons(std::string_view line) {
  Index total = 0;
  // Counts of one byte fill a vector register best.
  for (std::size_t start = 0; start < line.size(); start += 240) {
    std::uint8_t count = 0;
    for (const char byte : line.substr(start, 240)) count += byte == ':' ? 1 : 0;
    total += count;
  }
  return total;
}

/// A lone compressed file is otherwise inflated three times: to measure, to scan and to parse it.
HeldText hold_if_small(std::span<const TextBody> bodies) {
  // Tables seldom shrink by more than this, and what is held stays below a rank's fixed needs.
  constexpr Index usual_ratio = 8;
  constexpr Index most_held_bytes = Index{1} << 26;
  if (bodies.size() != 1) return nullptr;
  const TextBody& body = bodies.front();
  const auto bytes = usual_ratio * static_cast<Index>(std::filesystem::file_size(body.path));
  return bytes > most_held_bytes ? nullptr : TextStream::inflate(body.path, body.encoding, bytes);
}

/// Collective. Ranks take turns, because a compressed file must be read to be measured.
std::vector<Index> body_sizes(const Communicator& communicator, std::span<const TextBody> bodies) {
  // A lone rank reads everything, so any bound will do.
  const Index bound = std::numeric_limits<Index>::max() / 2 / std::ssize(bodies);
  std::vector<Index> sizes(bodies.size(), communicator.size() == 1 ? bound : 0);
  if (communicator.size() == 1) return sizes;
  const Range mine = even_share(communicator, std::ssize(bodies));
  agree(communicator, [&] {
    for (Index file = mine.begin; file < mine.end; ++file) {
      const TextBody& body = bodies[file];
      sizes[file] = TextStream::size_of(body.path, body.encoding) - body.start.offset;
    }
  });
  communicator.sum_each(sizes);
  return sizes;
}

/// Narrows the piece from its whole body to the lines that start within `bytes` of that body.
PieceSummary scan_piece(TextPiece& piece, Range bytes) {
  TextBody& body = piece.body;
  const Index end = body.start.offset + bytes.end;
  // The line that holds the byte before the range is an earlier rank's.
  LineReader reader(body.path, {body.start.offset + std::max<Index>(bytes.begin - 1, 0)},
                    body.encoding, piece.held);
  if (bytes.begin > 0) reader.next();
  body.start.offset = reader.position().offset;

  PieceSummary summary{.file = piece.file};
  while (reader.position().offset < end && reader.next()) {
    ++summary.lines;
    const std::string_view line = reader.line();
    piece.longest_line = std::max(piece.longest_line, std::ssize(line));
    if (!body.dialect) {
      piece.colons += count_colons(line);
    } else if (line.find('"') != std::string_view::npos) {
      summary.open_if_closed = ends_in_quotes(line, *body.dialect, summary.open_if_closed);
      summary.open_if_open = ends_in_quotes(line, *body.dialect, summary.open_if_open);
    }
  }
  piece.lines = summary.lines;
  piece.bytes = reader.position().offset - body.start.offset;
  return summary;
}

}  // namespace

std::vector<TextPiece> divide_text(const Communicator& communicator,
                                   std::span<const TextBody> bodies) {
  const HeldText held = agree(communicator, [&] { return hold_if_small(bodies); });
  const std::vector<Index> sizes =
      communicator.all(held != nullptr)
          ? std::vector<Index>{std::ssize(*held) - bodies.front().start.offset}
          : body_sizes(communicator, bodies);
  const Range share = even_share(communicator, std::reduce(sizes.begin(), sizes.end()));
  std::vector<TextPiece> pieces;
  PieceSummary last;
  agree(communicator, [&] {
    Index before = 0;
    for (std::size_t file = 0; file < bodies.size(); before += sizes[file++]) {
      const Range bytes = overlap({share.begin - before, share.end - before}, {0, sizes[file]});
      if (bytes.empty()) continue;
      pieces.push_back({.file = file, .body = bodies[file], .held = held});
      last = scan_piece(pieces.back(), bytes);
    }
  });

  // Only a rank's first piece can continue a file, and only from the last pieces of other ranks.
  const std::vector<PieceSummary> summaries = communicator.gather(last);
  for (const PieceSummary& earlier : std::span(summaries).first(communicator.rank())) {
    if (pieces.empty() || earlier.file != pieces.front().file) continue;
    TextPiece& first = pieces.front();
    first.body.start.lines_before += earlier.lines;
    first.starts_in_quotes = first.starts_in_quotes ? earlier.open_if_open : earlier.open_if_closed;
  }
  return pieces;
}

LineReader open_piece(const TextPiece& piece) {
  LineReader reader(piece.body.path, piece.body.start, piece.body.encoding, piece.held);
  const Index end = piece.body.start.offset + piece.bytes;
  for (bool is_open = piece.starts_in_quotes;
       is_open && reader.position().offset < end && reader.next();) {
    is_open = ends_in_quotes(reader.line(), piece.body.dialect.value_or(Dialect()), true);
  }
  return reader;
}

}  // namespace cleave::io
