#pragma once

#include <span>
#include <vector>

#include "cleave/types.hpp"
#include "io/sizing.hpp"

namespace cleave::io {

/// What is known of a block before its entries are read.
struct BlockOutline {
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
  bool separable = false;
  double bytes = 0;  ///< Of its matrix.
};

/// Which ranks get a block.
struct Placement {
  enum class Kind {
    whole,       ///< One rank has it.
    by_columns,  ///< Each rank has some of its coordinates, as a block of their own.
    by_rows,     ///< All ranks share the block, and each has some rows of its matrix.
  };
  Kind kind = Kind::whole;
  int owner = 0;  ///< Of a whole block.
};

/// Divides blocks so that the ranks have nearly equal work. Neighbours in the file stay together.
[[nodiscard]] std::vector<Placement> place_blocks(std::span<const BlockOutline> blocks, int ranks,
                                                  bool keep_whole);

/// What these placements ask of the busiest rank. Its traffic is an upper bound.
[[nodiscard]] Sizing size_placements(std::span<const BlockOutline> blocks,
                                     std::span<const Placement> placements, Index rows, int ranks);

}  // namespace cleave::io
