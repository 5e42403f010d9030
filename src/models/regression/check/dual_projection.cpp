#include "models/regression/check/dual_projection.hpp"

#include <array>
#include <cmath>
#include <iterator>

#include "linalg/conjugate_gradients.hpp"

namespace cleave {
namespace {

/// The projection ends when s, beside lambda, is near the rounding of B' lambda itself.
constexpr double product_rounding = 1e-14;

/// Calls visit(i, lowest, highest) with the ends of the conjugate's domain at each entry.
template <class Visit>
void for_each_slope(const Terms& terms, const Visit& visit) {
  std::array<double, chunk_size> lowest{};
  std::array<double, chunk_size> highest{};
  for_each_chunk({0, terms.size()}, [&](Range chunk) {
    terms.slopes(chunk.begin, Span(lowest).first(chunk.size()), Span(highest).first(chunk.size()));
    for (Index i = 0; i < chunk.size(); ++i) visit(chunk.begin + i, lowest[i], highest[i]);
  });
}

/// The largest factor up to 1 that brings s into the domain of the conjugate.
double shrinkage(const Terms& terms, ConstSpan s) {
  double factor = 1;
  for_each_slope(terms, [&](Index i, double lowest, double highest) {
    if (factor * s[i] > highest) factor = highest / s[i];
    if (factor * s[i] < lowest) factor = lowest / s[i];
  });
  return factor;
}

}  // namespace

DualProjection::DualProjection(const ScaledProblem& scaled, const std::optional<PenaltyCopy>& copy,
                               ConstSpan scales)
    : scaled_(scaled),
      scales_(scales),
      is_free_(scaled.form.g.size()),
      row_direction_(scaled.form.h.size()) {
  const StandardForm& form = scaled.form;
  // The first row stands for all, which have the same loss.
  std::array<double, 2> ends = {-1, 1};
  const bool has_first_row = form.h.size() > 0 && form.layout.row_map.owned().front().begin == 0;
  if (has_first_row) form.h.slopes(0, Span(ends).first(1), Span(ends).last(1));
  is_one_sided_ = form.communicator().any(ends[0] == 0 || ends[1] == 0);
  if (is_one_sided_ && copy) {
    copy_rows_ = form.layout.blocks[copy->slack].range;
    copied_columns_ = form.layout.blocks[copy->original].range;
  }
  for_each_slope(form.g, [&](Index j, double lowest, double highest) {
    is_free_[j] = lowest == highest && !copied_columns_.contains(j);
  });
}

void DualProjection::absorb_in_copy(Span lambda, Span s) const {
  // The copy's rows are w - y = 0, so their multipliers come off s.
  if (!copy_rows_.empty()) add_scaled(1, slice(s, copied_columns_), slice(lambda, copy_rows_));
  std::ranges::fill(slice(s, copied_columns_), 0);
}

DualProjection::Outcome DualProjection::make_feasible(Span lambda, Span s, Index iterations,
                                                      Index free_steps) {
  // Further steps take at most half as many passes as the iteration has, and a try that ran out is
  // repeated only with twice as many.
  const Index allowance = iterations / 2 - steps_spent_;
  const Index limit = free_steps + (allowance >= steps_needed_ ? allowance : 0);
  Index steps = 0;
  Outcome outcome = project(lambda, s, limit, steps);
  if (steps > free_steps) {
    steps_spent_ += steps - free_steps;
    steps_needed_ = outcome.feasible ? steps : 2 * steps;
  }
  if (!outcome.feasible) return outcome;

  double leftover = 0;
  for (Index j = 0; j < std::ssize(s); ++j) {
    if (is_free_[j] && scales_[j] > 0) leftover = std::max(leftover, std::abs(s[j]) / scales_[j]);
    s[j] = is_free_[j] ? 0 : s[j];
  }
  absorb_in_copy(lambda, s);
  const StandardForm& form = scaled_.form;
  std::array<double, 2> largest = {leftover,
                                   -std::min(shrinkage(form.h, lambda), shrinkage(form.g, s))};
  form.communicator().max_each(largest);
  const double factor = -largest[1];
  outcome.largest_leftover = largest[0];
  for (double& value : lambda) value *= factor;
  for (double& value : s) value *= factor;
  outcome.shrinkage = factor;
  return outcome;
}

double DualProjection::clear_leftover(Span s) const {
  double largest = 0;
  for_each_slope(scaled_.form.g, [&](Index j, double lowest, double highest) {
    const double inside = std::clamp(s[j], lowest, highest);
    if (scales_[j] > 0) largest = std::max(largest, std::abs(s[j] - inside) / scales_[j]);
    s[j] = inside;
  });
  return scaled_.form.communicator().max(largest);
}

double DualProjection::precondition(ConstSpan s, Span z) const {
  for (Index j = 0; j < std::ssize(s); ++j) z[j] = is_free_[j] ? s[j] : 0;
  const double product = scaled_.form.communicator().sum(scaled_.columns.precondition(0, z));
  std::ranges::fill(slice(z, copied_columns_), 0);
  return product;
}

DualProjection::Outcome DualProjection::project(Span lambda, Span s, Index step_limit,
                                                Index& steps) {
  const Communicator& communicator = scaled_.form.communicator();
  const ConstSpan weights = scaled_.rows.steps();
  const double size = communicator.sum(
      sum_over({0, std::ssize(lambda)}, [=](Index i) { return square(lambda[i]) / weights[i]; }));
  if (size == 0) return {true, 0, 0};

  Array<double> sizes;
  if (is_one_sided_)
    std::ranges::transform(lambda, std::back_inserter(sizes), [](double x) { return std::abs(x); });
  const ConstSpan freedom = is_one_sided_ ? sizes : weights;
  // With F = diag(freedom), this solves B' F B z = s, and takes F B z off lambda. s follows lambda
  // by the very products that move it, so it stays true however ill-conditioned B is.
  const linalg::ConjugateGradients method{
      .multiply =
          [&](ConstSpan direction, Span image) {
            double curvature = 0;
            const auto weigh = [&](Index first, Span panel) {
              curvature += sum_over({0, std::ssize(panel)}, [&](Index i) {
                const double product = panel[i];
                row_direction_[first + i] = panel[i] = freedom[first + i] * product;
                return panel[i] * product;
              });
            };
            scaled_.form.b.sweep(direction, weigh, image);
            return communicator.sum(curvature);
          },
      .precondition = [this](ConstSpan residual, Span z) { return precondition(residual, z); },
      .advance = [&](double length, ConstSpan) { add_scaled(-length, row_direction_, lambda); }};
  const double goal = square(product_rounding) * size;
  const auto outcome = method.run(s, {.size = goal, .step_limit = step_limit});
  steps = outcome.steps;
  return {outcome.last_size <= goal, std::sqrt(outcome.first_size / size),
          std::sqrt(outcome.last_size / size)};
}

}  // namespace cleave
