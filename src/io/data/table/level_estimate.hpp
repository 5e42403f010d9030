#pragma once

#include <span>
#include <vector>

#include "io/data/table/layout.hpp"

namespace cleave::io {

/// Of the rows that have no missing value.
struct LevelEstimate {
  Index rows = 0;  ///< Counted only if a column may hold text.
  /// For each feature, with an error of about 1%. 0 for a column of numbers.
  std::vector<Index> levels;
};

/// Collective. Reads the rows if a column may hold text, but keeps none of them.
[[nodiscard]] LevelEstimate estimate_levels(const Communicator& communicator,
                                            const DataRequest& request, const TableLayout& layout,
                                            std::span<const TextPiece> pieces);

}  // namespace cleave::io
