#include "kernels/quasi_newton.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "kernels/spans.hpp"

namespace cleave::kernels {

void InverseHessian::learn(Array<double> move, Array<double> fall) {
  constexpr std::size_t memory = 30;
  const double product = dot_(move, fall);
  if (product > 0) pairs_.push_back({std::move(move), std::move(fall), product});
  if (pairs_.size() > memory) pairs_.pop_front();
}

Array<double> InverseHessian::step(Array<double> descent, const Guess& guess) const {
  std::vector<double> shares(pairs_.size());
  for (Index k = std::ssize(pairs_) - 1; k >= 0; --k) {
    shares[k] = dot_(pairs_[k].move, descent) / pairs_[k].product;
    add_scaled(-shares[k], pairs_[k].fall, descent);
  }
  guess(descent);
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const Pair& pair = pairs_[k];
    add_scaled(shares[k] - dot_(pair.fall, descent) / pair.product, pair.move, descent);
  }
  return descent;
}

void minimise(const SmoothGoal& goal, Array<double>& x) {
  const auto squared_length = [&](const Array<double>& gradient) {
    Array<double> image = gradient;
    goal.guess(image);
    return dot(image, gradient);
  };
  double factor = 1;
  const auto scaled_guess = [&](Span values) {
    goal.guess(values);
    for (double& value : values) value *= factor;
  };
  InverseHessian inverse(dot);
  Array<double> descent(x.size());
  double value = goal.evaluate(x, descent);
  double least = squared_length(descent);
  const double enough = square(goal.reduction) * least;

  // Once the gradient is rounding, neither it nor the value falls any more.
  for (int count = 0, idle = 0; count < goal.step_limit && least > enough && idle < 4; ++count) {
    const double before = value;
    const Array<double> step = inverse.step(descent, scaled_guess);
    const double slope = dot(step, descent);
    Array<double> next_descent(x.size());
    Array<double> next;
    double length = 1;
    for (int tries = 0;; ++tries) {
      next = combination(x, length, step);
      if (next == x || tries == 50) {
        goal.evaluate(x, descent);
        return;
      }
      const double next_value = goal.evaluate(next, next_descent);
      const double far_slope = dot(step, next_descent);
      // Near the end the values differ by rounding alone, and only the slopes can be trusted.
      if (next_value <= value + 1e-12 * std::abs(value) && far_slope > -0.9 * slope) {
        value = next_value;
        break;
      }
      length *= far_slope < 0 ? std::clamp(slope / (slope - far_slope), 1e-3, 0.5) : 0.1;
    }
    Array<double> move = combination(next, -1, x);
    Array<double> fall = combination(descent, -1, next_descent);
    if (const double product = dot(move, fall); product > 0)
      factor = product / squared_length(fall);
    inverse.learn(std::move(move), std::move(fall));
    x = std::move(next);
    descent = std::move(next_descent);
    const double length_now = squared_length(descent);
    idle = length_now < least || value < before - 1e-13 * std::abs(value) ? 0 : idle + 1;
    least = std::min(least, length_now);
  }
}

}  // namespace cleave::kernels
