#pragma once

#include <functional>
#include <string>
#include <vector>

#include "models/regression/data/regression_data.hpp"

namespace cleave {

/// Collective. ColumnStatistics::typical, from a sample of dense rows or from all sparse ones. It
/// is 1 for a column in which they are all 0.
[[nodiscard]] std::vector<double> typical_cells(const RegressionData& data);

/// Collective. Finds the features, target or weights that have a few cells far above all the rest,
/// which are usually codes for a missing value. `place_of_row` is that of the Dataset.
[[nodiscard]] DwarfingCells find_dwarfing_cells(
    const RegressionData& data, const std::function<std::string(Index)>& place_of_row);

}  // namespace cleave
