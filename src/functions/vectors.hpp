#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "cleave/function.hpp"

namespace cleave::functions {

using Numbers = std::vector<double>;

inline Numbers copy_of(ConstSpan x) { return {x.begin(), x.end()}; }

/// The parameter's number for each of `size` positions.
inline Numbers spelled_out(const Parameter& parameter, Index size) {
  return parameter.is_uniform() ? Numbers(size, parameter[0]) : copy_of(parameter.values());
}

inline double dot(ConstSpan x, ConstSpan y) {
  return std::transform_reduce(x.begin(), x.end(), y.begin(), 0.0);
}

inline double norm(ConstSpan x) { return std::sqrt(dot(x, x)); }

inline double largest_magnitude(ConstSpan x) {
  double largest = 0;
  for (const double number : x) largest = std::max(largest, std::abs(number));
  return largest;
}

/// x <- factor x
inline void rescale(Span x, double factor) {
  for (double& number : x) number *= factor;
}

/// y <- y + factor x
inline void add_multiple(Span y, double factor, ConstSpan x) {
  for (Index j = 0; j < std::ssize(y); ++j) y[j] += factor * x[j];
}

}  // namespace cleave::functions
