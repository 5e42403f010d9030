#pragma once

#include <vector>

#include "models/regression/finish/costs.hpp"
#include "models/regression/finish/newton/expansion.hpp"

namespace cleave::regression {

/// Collective. The global columns, increasing, on which to take Newton's step: under l1 those in
/// use and those that pull hardest, and otherwise all. `present` is returned while it lacks none
/// that pull.
[[nodiscard]] std::vector<Index> choose_columns(const RegressionView& view, const Costs& costs,
                                                const Expansion& here,
                                                const std::vector<Index>& present);

/// Some columns of the design, in the same split. They are a copy unless they are all.
struct ColumnPart {
  /// Collective.
  ColumnPart(const RegressionView& view, std::vector<Index> columns);

  std::vector<Index> global;
  std::vector<Index> own;  ///< The place of each of this rank's in the subject's column space.
  operators::Design design;
  Space space;
  Index entries;  ///< Over all ranks.
};

}  // namespace cleave::regression
