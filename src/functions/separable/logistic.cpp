#include <algorithm>
#include <cmath>
#include <utility>

#include "cleave/functions.hpp"
#include "functions/elementary.hpp"
#include "functions/separable/margin_loss.hpp"

namespace cleave::functions {
namespace {

/// The root of x - v - weighted_step sigmoid(-x), when that is at least 0. The function is concave
/// there, so Newton's method rises to the root from a lower bound.
double nonnegative_logistic_root(double v, double weighted_step) {
  double x = std::max(v, 0.0);
  if (weighted_step > 4) {
    // Since sigmoid(-x) >= exp(-x) / 2, this bound is within about 1 of the root.
    const double level = std::log(weighted_step / 2);
    if (level - v > 1) x = std::max(x, level - std::log(level - v));
  }
  for (int k = 0; k < newton_step_limit; ++k) {
    const double p = sigmoid(-x);
    const double correction = (v - x + weighted_step * p) / (1 + weighted_step * p * (1 - p));
    x += correction;
    if (correction < last_newton_correction) break;
  }
  return x;
}

struct Logistic {
  static double value(double weight, double margin) { return weight * softplus(-margin); }
  /// All three from one exponential.
  static Taylor taylor(double weight, double margin) {
    const double small = std::exp(-std::abs(margin));
    const double larger_chance = 1 / (1 + small);
    // log1p, but faster: the second term undoes the rounding of the sum.
    const double logarithm = std::log(1 + small) + (small - ((1 + small) - 1)) * larger_chance;
    return {weight * (std::max(-margin, 0.0) + logarithm),
            -weight * (margin >= 0 ? small : 1) * larger_chance,
            weight * small * larger_chance * larger_chance};
  }
  /// A negative root is found by reflection, as sigmoid(-x) = 1 - sigmoid(x).
  static double prox(double weight, double v, double step) {
    const double weighted_step = step * weight;
    return v + weighted_step / 2 >= 0
               ? nonnegative_logistic_root(v, weighted_step)
               : -nonnegative_logistic_root(-v - weighted_step, weighted_step);
  }
  static Interval slopes(double weight) { return {-weight, 0}; }
  static double conjugate(double weight, double s) {
    const double p = -s / weight;
    return weight * (x_log_x(p) + (p < 1 ? (1 - p) * std::log1p(-p) : 0));
  }
  /// prox_{t f*}(v) = f'(prox_{f / t}(v / t)), which unlike Moreau's identity cancels nothing.
  static double conjugate_prox(double weight, double v, double step) {
    return -weight * sigmoid(-prox(weight, v / step, 1 / step));
  }
};

}  // namespace

FunctionPtr logistic(Parameter label, Parameter weight) {
  return std::make_shared<MarginLoss<Logistic>>(std::move(label), std::move(weight));
}

}  // namespace cleave::functions
