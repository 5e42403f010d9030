#pragma once

#include <algorithm>
#include <cmath>

#include "cleave/function.hpp"

namespace cleave::functions {

/// A closed interval, whose ends may be infinite.
struct Interval {
  double lower = -infinity;
  double upper = infinity;

  [[nodiscard]] double nearest(double x) const { return std::min(std::max(x, lower), upper); }
  /// 0 inside, allowing for rounding, and infinite outside.
  [[nodiscard]] double indicator(double x) const {
    return std::abs(x - nearest(x)) <= 1e-12 * std::abs(x) ? 0 : infinity;
  }
};

/// Builds the loops of a separable function from formulas for coordinate j, which `Formulas` has:
///   value_of(j, z), prox_of(j, v, step), conjugate_of(j, s),
///   and if it can, slopes_of(j) and conjugate_prox_of(j, v, step).
template <class Formulas>
class Coordinatewise : public SeparableFunction {
 public:
  [[nodiscard]] double value_at(Index first, ConstSpan z) const final {
    double sum = 0;
    for (Index j = 0; j < std::ssize(z); ++j) sum += formulas().value_of(first + j, z[j]);
    return sum;
  }

  void prox_at(Index first, Span v, ConstSpan steps) const final {
    for (Index j = 0; j < std::ssize(v); ++j) v[j] = formulas().prox_of(first + j, v[j], steps[j]);
  }

  [[nodiscard]] std::optional<double> conjugate_at(Index first, ConstSpan s) const final {
    double sum = 0;
    for (Index j = 0; j < std::ssize(s); ++j) sum += formulas().conjugate_of(first + j, s[j]);
    return sum;
  }

  void conjugate_prox_at(Index first, Span v, ConstSpan steps) const final {
    if constexpr (requires { formulas().conjugate_prox_of(first, 0.0, 1.0); }) {
      for (Index j = 0; j < std::ssize(v); ++j) {
        v[j] = formulas().conjugate_prox_of(first + j, v[j], steps[j]);
      }
    } else {
      SeparableFunction::conjugate_prox_at(first, v, steps);
    }
  }

  void slopes_at(Index first, Span lowest, Span highest) const final {
    if constexpr (requires { formulas().slopes_of(first); }) {
      for (Index j = 0; j < std::ssize(lowest); ++j) {
        const Interval slopes = formulas().slopes_of(first + j);
        lowest[j] = slopes.lower;
        highest[j] = slopes.upper;
      }
    } else {
      SeparableFunction::slopes_at(first, lowest, highest);
    }
  }

 private:
  [[nodiscard]] const Formulas& formulas() const { return static_cast<const Formulas&>(*this); }
};

}  // namespace cleave::functions
