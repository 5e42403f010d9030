#include "models/regression/finish/newton/expansion.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace cleave::regression {
namespace {

/// The gradient has the rounding of its own sums, and that of the fit's terms. The second is
/// forgiven only while it cannot shift the dual bound by more than this share of the tolerance.
constexpr double rounding_of_sums = 1e-14;
constexpr double rounding_of_terms = 1e-15;
constexpr double forgiven_share = 0.01;
/// A free column's gradient g adds g^2 / (2 curvature) to the gap. This is ten times that, since
/// the curvature is a mean.
constexpr double free_gap_margin = 5;

}  // namespace

double l1_change(const RegressionView& view, ConstSpan from, ConstSpan to) {
  return sum_over(view.columns().counted(), [&](Index j) {
    return view.model.l1_of(j) * (std::abs(to[j]) - std::abs(from[j]));
  });
}

Expansion::Expansion(const RegressionView& view, double tolerance)
    : view_(&view),
      tolerance_(tolerance),
      at_{Point::zero(view.form.layout, true), Array<double>(view.columns().size())},
      curvatures_(view.c.size()) {}

void Expansion::take(ConstSpan y) {
  const RegressionView& view = *view_;
  std::ranges::copy(y, at_.point.y.write().begin());
  std::array<double, 4> sums{};
  const auto visit = [&, v = at_.point.v.write(), lambda = at_.point.lambda.write()](Index first,
                                                                                     Span panel) {
    const Range rows = {first, first + std::ssize(panel)};
    sums[0] += view.model.expand(first, panel, view.c, v, curvatures_);
    std::ranges::copy(panel, lambda.begin() + first);
    sums[1] += sum(slice(Span(curvatures_), rows));
    sums[2] += sum_over(rows, [&](Index i) { return square(lambda[i]) / view.weights[i]; });
  };
  view.form.b.sweep(y, visit, at_.s);
  sums[0] += view.form.g.value(y, view.columns().counted());
  sums[3] = sum_over(view.columns().counted(),
                     [&](Index j) { return std::sqrt(view.model.squares[j]) * std::abs(y[j]); });
  view.communicator().sum_each(sums);
  objective_ = sums[0];
  mean_curvature_ = sums[1] / view.total_weight;
  const double terms = sums[3];
  noise_ = rounding_of_sums * std::sqrt(sums[2]) +
           (terms > 0 ? std::min(rounding_of_terms * mean_curvature_ * terms,
                                 forgiven_share * tolerance_ * objective_ / terms)
                      : 0);
}

double Expansion::slope_along(ConstSpan from, ConstSpan to) const {
  const double smooth = sum_over(view_->columns().counted(), [&, here = y()](Index j) {
    return (view_->model.l2_of(j) * here[j] - at_.s[j]) * (to[j] - from[j]);
  });
  return view_->communicator().sum(smooth + l1_change(*view_, from, to));
}

Array<double> Expansion::settled_negative_gradient() const {
  const RegressionForm& model = view_->model;
  Array<double> s = at_.s;
  if (!model.is_penalised()) return s;
  for (Index j = 0; j < std::ssize(s); ++j) {
    if (!model.has_penalty(j)) continue;
    const double goal = y()[j] == 0 ? std::clamp(s[j], -model.l1, model.l1)
                                    : std::copysign(model.l1, y()[j]) + model.l2 * y()[j];
    s[j] = goal + soft_threshold(s[j] - goal, noise_ * std::sqrt(model.squares[j]));
  }
  return s;
}

double Expansion::estimated_gap() const {
  const RegressionForm& model = view_->model;
  const Communicator& communicator = view_->communicator();
  const Array<double> s = settled_negative_gradient();

  // Without l2, the multiplier must shrink until no entry of s exceeds l1.
  double shrinkage = 1;
  Array<double> free_gradient = s;
  for (Index j = 0; j < std::ssize(s); ++j) {
    if (!model.has_penalty(j)) continue;
    if (model.l2 == 0 && shrinkage * std::abs(s[j]) > model.l1)
      shrinkage = model.l1 / std::abs(s[j]);
    free_gradient[j] = 0;
  }
  shrinkage = communicator.min(shrinkage);
  const double of_penalty = sum_over(view_->columns().counted(), [&, here = y()](Index j) {
    if (!model.has_penalty(j)) return 0.0;
    const double conjugate =
        model.l2 > 0 ? square(soft_threshold(s[j], model.l1)) / (2 * model.l2) : 0;
    return model.l1 * std::abs(here[j]) + model.l2 * square(here[j]) / 2 + conjugate -
           shrinkage * s[j] * here[j];
  });
  const double of_free = view_->scaled.columns.precondition(0, free_gradient);
  return communicator.sum(of_penalty +
                          (of_free > 0 ? free_gap_margin * of_free / mean_curvature_ : 0)) +
         square(1 - shrinkage) * objective_;
}

Candidate Expansion::release(double negligible) && {
  if (negligible > 0) {
    for (double& slope : at_.point.lambda.write())
      slope = std::abs(slope) <= negligible ? 0 : slope;
    at_.s = view_->form.complete(at_.point);
  }
  at_.s = settled_negative_gradient();
  return std::move(at_);
}

}  // namespace cleave::regression
