#pragma once

#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

/// How well a direction is known.
struct Resolution {
  double least_part;         ///< A column's part is rounding below this share of the largest.
  double largest_remainder;  ///< What rounding may leave of a row, as a share of its terms.
};

struct Moved {
  std::vector<Index> rows;  ///< Of this rank.
  std::vector<Index> columns;
};

/// Collective. The rows whose fit a direction changes by more than rounding, and its columns.
[[nodiscard]] Moved moved_by(const GivenProblem& problem, Coefficients z, Resolution resolution);

/// Collective. Whether the metric has left out any column that is not all 0.
[[nodiscard]] bool has_redundant_columns(const RegressionView& view);

/// Collective. Whether the other columns span those in every row, to within that row's own terms.
/// The metric compares whole columns, in which one huge or heavy row can hide all the others.
[[nodiscard]] bool is_redundant_in_every_row(const GivenProblem& problem);

}  // namespace cleave::regression
