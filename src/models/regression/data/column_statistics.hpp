#pragma once

#include "models/regression/data/regression_data.hpp"

namespace cleave {

/// Data beyond this size, or below its reciprocal, would overflow or vanish in weighted squares.
inline constexpr double largest_value = 1e75;

/// Collective. Measures the columns of the data's matrix, and shifts those that need it.
/// Throws InputError on every rank if a column is not finite, or its size is out of range.
[[nodiscard]] ColumnStatistics measure_columns(RegressionData& data);

}  // namespace cleave
