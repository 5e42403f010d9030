#pragma once

#include "cleave/matrix.hpp"
#include "parallel/communicator.hpp"
#include "parallel/partition.hpp"

// Each rank holds consecutive rows of a matrix, in rank order, and all store them the same way.
// Arguments taken by value are released early: move them in to lower the peak memory.

namespace cleave {

/// Collective. Parts of nearly equal work, counting stored entries and rows. These are the present
/// parts if none is more than 5% too large, so that nothing needs to move.
[[nodiscard]] Partition balance_rows(const Communicator& communicator, const Matrix& rows);

/// Collective. This rank's rows under `parts`.
[[nodiscard]] Matrix redistribute(const Communicator& communicator, Matrix rows,
                                  const Partition& parts);

/// Collective. The same for the entries of a vector.
[[nodiscard]] Array<double> redistribute(const Communicator& communicator, Array<double> entries,
                                         const Partition& parts);

/// Collective. This rank's rows of the transpose, in parts of nearly equal work.
[[nodiscard]] Matrix transpose(const Communicator& communicator, Matrix rows);

}  // namespace cleave
