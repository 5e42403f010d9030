#pragma once

#include <optional>

#include "problem/metric.hpp"
#include "problem/standard_form.hpp"

namespace cleave {

/// The metric of B' W B for y, and the norm of B in it.
struct ColumnMetric {
  Metric metric;
  double norm = 1;
};

/// Collective. `squares` is as for `factor_columns`.
[[nodiscard]] ColumnMetric exact_column_metric(StandardForm& form, ConstSpan weights,
                                               ConstSpan squares);

/// Collective. The same from a sample of the rows. `diagonal` is that of B' W B. Empty if the rows
/// are too few to gain by it, or if the sample misses part of a column, as it does for rare
/// indicators, or finds columns nearly dependent.
[[nodiscard]] std::optional<ColumnMetric> sampled_column_metric(StandardForm& form,
                                                                ConstSpan weights,
                                                                ConstSpan diagonal);

}  // namespace cleave
