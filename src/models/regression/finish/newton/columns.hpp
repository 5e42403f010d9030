#pragma once

#include <vector>

#include "models/regression/finish/costs.hpp"
#include "models/regression/finish/newton/expansion.hpp"

namespace cleave::regression {

/// Collective. The global columns, increasing, on which to take Newton's step: under l1 those in
/// use and those with the largest gradients, and otherwise all. `present` is returned while it
/// lacks none whose gradient exceeds l1.
[[nodiscard]] std::vector<Index> choose_columns(const RegressionView& view, const Costs& costs,
                                                const Expansion& here,
                                                const std::vector<Index>& present);

/// Some columns of the design, in the same split. They are a copy unless they are all.
struct ColumnPart {
  /// Collective.
  ColumnPart(const RegressionView& view, std::vector<Index> columns);

  /// All columns, for a model that `solves_whole`. They are not listed in `global`.
  explicit ColumnPart(const RegressionView& view);

  std::vector<Index> global;
  std::vector<Index> own;  ///< The place of each of this rank's in the view's column space.
  operators::Design design;
  Space space;
  Index entries;  ///< Over all ranks.
};

}  // namespace cleave::regression
