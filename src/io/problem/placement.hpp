#pragma once

#include <span>
#include <vector>

#include "cleave/types.hpp"

namespace cleave::io {

/// What is known of a block before its entries are read.
struct BlockOutline {
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
  bool separable = false;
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

}  // namespace cleave::io
