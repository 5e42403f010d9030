#pragma once

#include <optional>

#include "linalg/complement/shape.hpp"

namespace cleave::linalg {

/// What the sparse back ends need to know to estimate their cost. The same on every rank.
struct CoreSize {
  /// Collective. Empty if the complement has no core, or a nearly full one.
  static std::optional<CoreSize> of(const NormalSystem& system);

  ComplementShape shape;
  /// The pairs of the core's columns within a group of rows, over all ranks: a bound on its
  /// entries.
  double pairs = 0;
  double form_nanoseconds = 0;  ///< On the busiest rank.
};

/// Collective. All ranks' entries of a core's lower triangle, on every rank.
template <class Entry>
[[nodiscard]] std::vector<Entry> gather_entries(const Communicator& communicator,
                                                const SparseMatrix& share) {
  std::vector<Entry> own;
  own.reserve(share.indices.size());
  for (std::int32_t a = 0; a < share.rows; ++a) {
    for (Index k = share.starts[a]; k < share.starts[a + 1]; ++k) {
      if (share.values[k] != 0) own.push_back({a, share.indices[k], share.values[k]});
    }
  }
  return communicator.size() == 1 ? own : communicator.concatenate<Entry>(own);
}

}  // namespace cleave::linalg
