#pragma once

#include <cmath>

#include "functions/separable/coordinatewise.hpp"

namespace cleave {

/// The first two derivatives of a function of one number.
struct Derivatives {
  double slope = 0;
  double curvature = 0;
};

/// A row's loss for a weight of 1, as a function of x. For a regression x is the residual. For a
/// classifier it is how far the margin falls short of `margin_goal`, so the loss rises with x.
///
/// These scalar formulas serve the proof of `optimal` and the barrier method. They share nothing
/// with the vectorised functions that the iteration uses.
class LossFormulas {
 public:
  virtual ~LossFormulas() = default;

  [[nodiscard]] virtual double value(double x) const = 0;
  /// The slopes at minus and plus infinity.
  [[nodiscard]] virtual functions::Interval slopes() const = 0;
  /// sup_x u x - value(x), for a u between the slopes.
  [[nodiscard]] virtual double conjugate(double u) const = 0;
  /// Of the loss as a barrier smooths it: sup_u u x - conjugate(u) + mu sum log(u's distance from
  /// each finite slope).
  [[nodiscard]] virtual Derivatives smoothed(double x, double mu) const = 0;

  [[nodiscard]] virtual double margin_goal() const { return 0; }
  /// Whether the loss is flat, or tends to be, on one side.
  [[nodiscard]] bool is_one_sided() const { return slopes().lower == 0; }
};

/// LossFormulas::smoothed for max(lower x, upper x). The slope u solves
/// mu / (upper - u) - mu / (u - lower) = x.
[[nodiscard]] inline Derivatives smoothed_kink(functions::Interval slopes, double x, double mu) {
  const double width = slopes.upper - slopes.lower;
  const double t = std::abs(x) * width / (2 * mu);
  // The distance from the nearer slope, which keeps all its digits.
  const double near = width / (1 + t + (t < 1e8 ? std::sqrt(1 + t * t) : t));
  const double ratio = near / (width - near);
  return {x > 0 ? slopes.upper - near : slopes.lower + near,
          near * near / (mu * (1 + ratio * ratio))};
}

}  // namespace cleave
