#pragma once

#include <vector>

#include "cleave/matrix.hpp"
#include "parallel/communicator.hpp"

namespace cleave {

/// The factors among a matrix's columns. The same on every rank.
struct RecognisedFactors {
  /// Consecutive columns that store only ones, and never two in one row. The longest comes first.
  std::vector<Range> runs;
  std::vector<Index> counts;  ///< The entries of every column.
};

/// Collective, for a matrix that is split by rows. It reads only the entries, so it finds the
/// factors of a table, of one-hot LIBSVM data and of a user's own matrix alike.
[[nodiscard]] RecognisedFactors recognise_factors(const Communicator& communicator,
                                                  const SparseMatrix& rows);

}  // namespace cleave
