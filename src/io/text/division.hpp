#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/text/records.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// The part of a text file that follows its header.
struct TextBody {
  std::string path;
  TextPosition start;
  /// Set for a table, whose records may span lines inside quotes.
  std::optional<Dialect> dialect;
  std::string encoding;
};

/// One rank's consecutive lines of one body. A record belongs to the piece where it starts.
struct TextPiece {
  std::size_t file = 0;  ///< Which of the bodies.
  TextBody body;         ///< Starts at the piece.
  Index lines = 0;
  Index bytes = 0;
  Index longest_line = 0;
  Index colons = 0;  ///< Counted only outside tables: one for each LIBSVM entry.
  bool starts_in_quotes = false;
  HeldText held;  ///< Of the whole file, if it is small and compressed.
};

/// Collective. Divides the bodies, taken as one text, into nearly equal runs of bytes. Each rank
/// scans its own run once, and from all the scans learns its line numbers and its first record.
[[nodiscard]] std::vector<TextPiece> divide_text(const Communicator& communicator,
                                                 std::span<const TextBody> bodies);

/// A reader that stands before the piece's first record.
[[nodiscard]] LineReader open_piece(const TextPiece& piece);

/// Calls `visit(reader)` on each line of the piece that no earlier call has read.
template <class Visit>
void for_each_line(const TextPiece& piece, const Visit& visit) {
  LineReader reader = open_piece(piece);
  const Index end = piece.body.start.offset + piece.bytes;
  while (reader.position().offset < end && reader.next()) visit(reader);
}

}  // namespace cleave::io
