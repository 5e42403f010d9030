#pragma once

#include <algorithm>
#include <cmath>

namespace cleave::functions {

/// log(1 + exp(x)), without overflow.
inline double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

/// 1 / (1 + exp(-x)), without overflow.
inline double sigmoid(double x) {
  const double small = std::exp(-std::abs(x));
  return (x >= 0 ? 1 : small) / (1 + small);
}

/// x log x, which is 0 at 0.
inline double x_log_x(double x) { return x == 0 ? 0 : x * std::log(x); }

/// Newton's method squares the error, so a correction this small leaves only rounding.
inline constexpr double last_newton_correction = 1e-8;

/// Our starting points need about five steps. The limit ends the loop on a NaN.
inline constexpr int newton_step_limit = 20;

}  // namespace cleave::functions
