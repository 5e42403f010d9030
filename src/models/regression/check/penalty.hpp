#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/spans.hpp"

namespace cleave::regression {

/// l1 |y| + l2 y^2 / 2
struct Penalty {
  double l1;
  double l2;

  [[nodiscard]] double value(double y) const { return l1 * std::abs(y) + l2 * square(y) / 2; }
  /// For a sigma within l1, if there is no l2.
  [[nodiscard]] double conjugate(double sigma) const {
    return l2 > 0 ? square(soft_threshold(sigma, l1)) / (2 * l2) : 0;
  }
  [[nodiscard]] double nearest_subgradient(double y, double s) const {
    return y == 0 ? std::clamp(s, -l1, l1) : std::copysign(l1, y) + l2 * y;
  }
};

}  // namespace cleave::regression
