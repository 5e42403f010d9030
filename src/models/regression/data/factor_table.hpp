#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "cleave/dataset.hpp"
#include "models/regression/data/level_order.hpp"
#include "operators/factor_codes.hpp"

namespace cleave {

/// The indicator columns that have been taken out of a data set's matrix, and are stored as codes.
/// The columns that stay are called its features. A source column is one as the user counts them.
struct FactorTable {
  /// The source of each of the features, and then of the shared factors' columns.
  std::vector<Index> shared_sources;
  /// The source of each level of the largest factor, over all ranks.
  std::vector<Index> level_sources;
  /// By source column. Empty if none is.
  std::vector<bool> is_absorbed;
  std::shared_ptr<operators::FactorCodes> codes;
  LevelOrder order;

  /// For one of this rank's columns: its features, the shared indicators, and then its own levels.
  [[nodiscard]] Index source_of(Index column) const {
    const Index level = column - std::ssize(shared_sources);
    return level < 0 ? shared_sources[column] : level_sources[order.own_levels().begin + level];
  }
};

/// Collective. If the data has a factor that is worth eliminating, or any absorbed column: takes
/// the factors out of `data.features`. The codes are in the table's order, into which the caller
/// must move all else.
[[nodiscard]] std::optional<FactorTable> extract_factors(const Communicator& communicator,
                                                         Dataset& data);

}  // namespace cleave
