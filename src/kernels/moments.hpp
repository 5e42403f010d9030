#pragma once

#include <vector>

#include "cleave/function.hpp"
#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// For each line of a matrix: the weighted sum of its entries and of their squares, and the largest
/// entry in size.
struct Moments {
  explicit Moments(Index lines) : sums(lines, 0.0), squares(lines, 0.0), largest(lines, 0.0) {}

  std::vector<double> sums;
  std::vector<double> squares;
  std::vector<double> largest;
};

/// With a weight for each row.
[[nodiscard]] Moments column_moments(const Matrix& matrix, const Parameter& weights);
/// With a weight for each column.
[[nodiscard]] Moments row_moments(const Matrix& matrix, ConstSpan weights);

}  // namespace cleave::kernels
