#include "linalg/givens_factor.hpp"

#include <algorithm>

#include "kernels/precise_products.hpp"
#include "kernels/spans.hpp"

namespace cleave::linalg {
namespace {

/// What is left of a column below this share of its length is the rounding of the rotations.
constexpr double rotation_rounding = 1e-29;

}  // namespace

GivensFactor::GivensFactor(ConstSpan diagonal)
    : order_(std::ssize(diagonal)), numbers_(2 * order_ * order_, 0.0), row_(2 * order_) {
  for (const double entry : diagonal) least_pivots_.push_back(square(rotation_rounding) * entry);
}

void GivensFactor::add_row(double weight, ConstSpan row) {
  std::fill(std::ranges::copy(row, row_.begin()).out, row_.end(), 0);
  rotate_in({weight}, 0);
}

void GivensFactor::merge(ConstSpan numbers) {
  for (Index i = 0; i < order_; ++i) {
    std::ranges::copy(numbers.subspan(2 * i * order_, 2 * order_), row_.begin());
    const DoubleDouble weight{row_[i], row_[order_ + i]};
    row_[i] = 1;
    row_[order_ + i] = 0;
    rotate_in(weight, i);
  }
}

void GivensFactor::rotate_in(DoubleDouble weight, Index first) {
  double* x_high = row_.data();
  double* x_low = x_high + order_;
  for (Index j = first; j < order_ && weight.high > 0; ++j) {
    if (x_high[j] == 0) continue;
    const DoubleDouble x{x_high[j], x_low[j]};
    const DoubleDouble old_pivot = at(j, j);
    const DoubleDouble new_pivot = old_pivot + weight * x * x;
    if (!(new_pivot.high > least_pivots_[j])) continue;
    const DoubleDouble reciprocal = DoubleDouble{1} / new_pivot;
    const DoubleDouble cosine = old_pivot * reciprocal;
    double* r_high = &numbers_[2 * j * order_ + j];
    double* r_low = r_high + order_;
    kernels::rotate({x, cosine, weight * x * reciprocal, order_ - j - 1}, x_high + j + 1,
                    x_low + j + 1, r_high + 1, r_low + 1);
    *r_high = new_pivot.high;
    *r_low = new_pivot.low;
    weight = weight * cosine;
  }
}

void GivensFactor::forward(std::span<DoubleDouble> x) const {
  for (Index i = 0; i < order_; ++i) {
    for (Index j = i + 1; j < order_; ++j) x[j] = x[j] - at(i, j) * x[i];
  }
}

void GivensFactor::backward(std::span<DoubleDouble> x) const {
  for (Index i = order_ - 1; i >= 0; --i) {
    if (pivot(i) > 0) x[i] = x[i] / at(i, i);
    for (Index j = i + 1; j < order_; ++j) x[i] = x[i] - at(i, j) * x[j];
  }
}

}  // namespace cleave::linalg
