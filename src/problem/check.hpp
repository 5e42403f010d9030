#pragma once

#include "problem/parts.hpp"

namespace cleave {

/// Collective. Throws InputError on every rank, naming the block, if any rank's part is malformed.
void check_problem(const Problem& problem);

/// The blocks that an entry's columns cover, as a range of BlockId.
[[nodiscard]] Range blocks_under(const Problem& problem, const ProblemEntry& entry);

[[nodiscard]] inline Range rows_of(const ProblemEntry& entry) {
  return {entry.row, entry.row + entry.op->rows()};
}

}  // namespace cleave
