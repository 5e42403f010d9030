#pragma once

#include <algorithm>

#include "parallel/communicator.hpp"

namespace cleave {

/// The size of FFTW's blocks: every rank has this many of `total` lines, until they run out.
[[nodiscard]] inline Index block_size(Index total, int ranks) {
  return (total + ranks - 1) / ranks;
}

[[nodiscard]] inline Range own_block(const Communicator& communicator, Index total) {
  const Index size = block_size(total, communicator.size());
  return {std::min(total, size * communicator.rank()),
          std::min(total, size * (communicator.rank() + 1))};
}

/// An image divided among the ranks by rows, with the channels of a pixel side by side.
struct Strips {
  Communicator communicator;
  Index rows;
  Index columns;
  Index channels;
  Range own = own_block(communicator, rows);

  /// The numbers in a row.
  [[nodiscard]] Index width() const { return columns * channels; }
  /// The numbers on this rank.
  [[nodiscard]] Index size() const { return own.size() * width(); }
  [[nodiscard]] bool has_above() const { return !own.empty() && own.begin > 0; }
  [[nodiscard]] bool has_below() const { return !own.empty() && own.end < rows; }
};

}  // namespace cleave
