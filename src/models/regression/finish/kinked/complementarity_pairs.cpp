#include "models/regression/finish/kinked/complementarity_pairs.hpp"

#include <cmath>
#include <utility>

#include "kernels/spans.hpp"

namespace cleave::regression {
namespace {

/// The central multiplier's distance from the slope on the residual's side. It solves
/// mu / below - mu / above = r, with below + above = width.
double central_room(double residual, double width, double mu) {
  const double t = std::abs(residual) * width / (2 * mu);
  return width / (1 + t + std::sqrt(1 + t * t));
}

/// The change of a residual's part, when the room that it pairs with falls by `fall`.
double part_change(double part, double aim, double room, double fall) {
  return aim + part * (fall / room - 1);
}

double larger(double x, double y) { return x > y ? x : y; }

}  // namespace

ComplementarityPairs::ComplementarityPairs(Array<double> lowest, Array<double> highest)
    : lowest_(std::move(lowest)), highest_(std::move(highest)) {
  for (Array<double>* values :
       {&positive_, &negative_, &above_, &below_, &weights_, &aim_positive_, &aim_negative_}) {
    values->resize(lowest_.size());
  }
}

void ComplementarityPairs::centre(ConstSpan residuals, double mu) {
  for (Index i = 0; i < size(); ++i) {
    const double near = central_room(residuals[i], width(i), mu);
    below_[i] = residuals[i] > 0 ? near : width(i) - near;
    above_[i] = residuals[i] > 0 ? width(i) - near : near;
    positive_[i] = mu / below_[i];
    negative_[i] = mu / above_[i];
  }
}

double ComplementarityPairs::central_slope(ConstSpan fall, double length, double mu) const {
  return sum_over({0, size()}, [&](Index i) {
    const double moved = residual(i) - length * fall[i];
    const double from_middle =
        std::copysign(width(i) / 2 - central_room(moved, width(i), mu), moved);
    return fall[i] * ((lowest_[i] + highest_[i]) / 2 + from_middle);
  });
}

ConstSpan ComplementarityPairs::predict() {
  std::ranges::fill(aim_positive_, 0);
  std::ranges::fill(aim_negative_, 0);
  for_each_index(size(), [&](Index i) {
    weights_[i] = above_[i] * below_[i] / (positive_[i] * above_[i] + negative_[i] * below_[i]);
  });
  return weights_;
}

void ComplementarityPairs::correct(ConstSpan change, double mu, double trust) {
  for_each_index(size(), [&](Index i) {
    const double per_below = 1 / below_[i];
    const double per_above = 1 / above_[i];
    aim_positive_[i] =
        (mu + trust * change[i] * positive_[i] * (change[i] * per_below - 1)) * per_below;
    aim_negative_[i] =
        (mu + trust * change[i] * negative_[i] * (change[i] * per_above + 1)) * per_above;
  });
}

void ComplementarityPairs::multipliers_at_rest(Span out) const {
  for_each_index(size(), [&](Index i) {
    out[i] =
        lowest_[i] + above_[i] + weights_[i] * (residual(i) - aim_positive_[i] + aim_negative_[i]);
  });
}

void ComplementarityPairs::to_multiplier_change(Span fall) const {
  for_each_index(size(), [&](Index i) {
    fall[i] = weights_[i] * (residual(i) - aim_positive_[i] + aim_negative_[i] - fall[i]);
  });
}

ComplementarityPairs::Lengths ComplementarityPairs::blocking_rates(ConstSpan change) const {
  const Index count = size();
  double primal = 0;
  double dual = 0;
#pragma omp simd reduction(max : primal, dual)
  for (Index i = 0; i < count; ++i) {
    const double rise = change[i] / below_[i];
    const double fall = -change[i] / above_[i];
    primal = larger(primal, 1 + larger(-rise - aim_positive_[i] / positive_[i],
                                       -fall - aim_negative_[i] / negative_[i]));
    dual = larger(dual, larger(rise, fall));
  }
  return {primal, dual};
}

double ComplementarityPairs::products_after(ConstSpan change, Lengths lengths) const {
  return sum_over({0, size()}, [&](Index i) {
    const double positive =
        positive_[i] +
        lengths.primal * part_change(positive_[i], aim_positive_[i], below_[i], change[i]);
    const double negative =
        negative_[i] +
        lengths.primal * part_change(negative_[i], aim_negative_[i], above_[i], -change[i]);
    return positive * (below_[i] - lengths.dual * change[i]) +
           negative * (above_[i] + lengths.dual * change[i]);
  });
}

double ComplementarityPairs::advance(ConstSpan change, Lengths lengths) {
  return sum_over({0, size()}, [&](Index i) {
    positive_[i] +=
        lengths.primal * part_change(positive_[i], aim_positive_[i], below_[i], change[i]);
    negative_[i] +=
        lengths.primal * part_change(negative_[i], aim_negative_[i], above_[i], -change[i]);
    above_[i] += lengths.dual * change[i];
    below_[i] -= lengths.dual * change[i];
    return positive_[i] * below_[i] + negative_[i] * above_[i];
  });
}

}  // namespace cleave::regression
