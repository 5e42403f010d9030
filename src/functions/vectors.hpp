#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "cleave/function.hpp"
#include "kernels/spans.hpp"

namespace cleave::functions {

using Numbers = std::vector<double>;

inline Numbers copy_of(ConstSpan x) { return {x.begin(), x.end()}; }

/// The parameter's number for each of `size` positions.
inline Numbers spelled_out(const Parameter& parameter, Index size) {
  return parameter.is_uniform() ? Numbers(size, parameter[0]) : copy_of(parameter.values());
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

}  // namespace cleave::functions
