#include "models/regression/finish/newton/line_search.hpp"

#include <array>
#include <cmath>

namespace cleave::regression {
namespace {

/// Collective. The objective's first and second derivative in the length.
std::array<double, 2> derivatives_at(const RegressionView& view, const Expansion& from,
                                     const Expansion& to, double length) {
  std::array<double, 2> sums = {l1_change(view, from.y(), to.y()), 0};
  const Range columns = view.columns().counted();
  for (Index j = columns.begin; j < columns.end; ++j) {
    const double move = to.y()[j] - from.y()[j];
    sums[0] += view.model.l2_of(j) * (from.y()[j] + length * move) * move;
    sums[1] += view.model.l2_of(j) * square(move);
  }
  std::array<double, chunk_size> slopes{};
  std::array<double, chunk_size> curvatures{};
  for_each_chunk({0, view.model.own_rows}, [&](Range rows) {
    const Array<double> move =
        combination(slice(to.residuals(), rows), -1, slice(from.residuals(), rows));
    view.model.smooth_loss().expand_at(
        rows.begin, combination(slice(from.residuals(), rows), length, move),
        Span(slopes).first(move.size()), Span(curvatures).first(move.size()));
    sums[0] += dot(move, slopes);
    sums[1] += sum_over({0, rows.size()}, [&](Index i) { return curvatures[i] * square(move[i]); });
  });
  view.communicator().sum_each(sums);
  return sums;
}

}  // namespace

double search_line(const RegressionView& view, const Expansion& from, const Expansion& to,
                   double longest) {
  const double flat = -0.05 * from.slope_along(from.y(), to.y());
  // Newton's method, kept inside a bracket that it at least shrinks on a log scale.
  double low = 0;
  double high = infinity;
  double length = 1;
  for (int count = 0; count < 60; ++count) {
    const auto [slope, curvature] = derivatives_at(view, from, to, length);
    if (slope <= 0 && (slope >= -flat || length == longest)) return length;
    (slope <= 0 ? low : high) = length;
    if (high < 1.01 * low) break;
    // It aims a little short of the minimum, where the objective has surely fallen.
    const double guess = length - (slope + flat / 2) / curvature;
    if (high == infinity) {
      length = std::min(longest,
                        guess > length ? std::clamp(guess, 1.3 * length, 10 * length) : 4 * length);
    } else if (guess > low && guess < high && count % 3 != 2) {
      length = guess;
    } else {
      length = low > 0 ? std::sqrt(low * high) : high / 10;
    }
  }
  return low;
}

}  // namespace cleave::regression
