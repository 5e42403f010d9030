#include "models/regression/finish/newton/stepper.hpp"

#include <cmath>
#include <utility>

#include "models/regression/finish/newton/iterative_step.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::regression {

void Stepper::prepare(const Expansion& here) {
  std::vector<Index> columns =
      choose_columns(view_, costs_, here, part_ ? part_->global : direct_.columns());
  has_new_columns_ = !part_ || columns != part_->global;
  if (has_new_columns_) part_.emplace(view_, std::move(columns));
  if (!part_) return;

  const Index order = column_count();
  const bool is_quadratic = view_.model.loss->is_quadratic();
  // The metric's factor has more digits than a Hessian would, and for least squares it is one.
  const bool has_factor =
      !view_.scaled.columns.is_diagonal() && (view_.is_ill_conditioned || is_quadratic);
  const bool fits = order <= largest_gram_order &&
                    (view_.is_split_by_rows() || costs_.can_copy({view_.total_rows, order}, true));
  const double direct =
      costs_.factorisation({sample_size(), order}, part_->entries) * (view_.model.l1 > 0 ? 2 : 1);
  is_direct_ = !has_factor && fits &&
               (direct_.columns() == part_->global ||
                direct < 2e6 + products_per_step_ * costs_.product(order, part_->entries));
}

Index Stepper::sample_size() const {
  const Index size = 200 * column_count() + 10'000;
  const bool samples = may_sample_ && costs_.is_dense() && !view_.model.loss->is_quadratic() &&
                       3 * size < view_.total_rows;
  return samples ? size : view_.total_rows;
}

Array<double> Stepper::damped_curvatures(const Expansion& here) const {
  Array<double> curvatures(here.curvatures().size());
  for (std::size_t i = 0; i < curvatures.size(); ++i)
    curvatures[i] =
        view_.model.damped(here.curvatures()[i], here.slopes()[i], here.residuals()[i], damping_);
  return curvatures;
}

Stepper::Step Stepper::step(const Expansion& here, double goal, double gap_ratio) {
  if (!part_) return {};
  Step found;
  if (is_direct_) {
    found = direct_step(here, *part_, goal);
  } else {
    // Far from the solution the model is poor, and near it little more than the gap's fall is
    // needed.
    const bool model_is_exact =
        view_.model.loss->is_quadratic() && (view_.model.l1 == 0 || !has_new_columns_);
    const double trust = model_is_exact
                             ? 1e-8
                             : std::clamp(std::sqrt(last_decrease_ / here.objective()), 1e-4, 0.05);
    const double needed =
        view_.model.l2 == 0 && view_.model.l1 > 0 ? gap_ratio : std::sqrt(gap_ratio);
    IterativeStep solved = iterative_step(view_, *part_, here, damped_curvatures(here),
                                          std::max(trust, std::min(0.3 * needed, 0.1)));
    products_per_step_ = static_cast<double>(solved.products);
    found.decrease = -here.slope_along(here.y(), solved.target);
    found.target = std::move(solved.target);
    is_fresh_ = false;
  }
  last_decrease_ = found.decrease;
  return found;
}

Stepper::Step Stepper::direct_step(const Expansion& here, const ColumnPart& part, double goal) {
  const auto solve = [&] {
    Array<double> target = direct_.target(here);
    const double decrease = -here.slope_along(here.y(), target);
    return Step{std::move(target), decrease};
  };
  const bool is_quadratic = view_.model.loss->is_quadratic();
  const bool was_fresh = std::exchange(is_fresh_, false);
  if (direct_.columns() == part.global && (is_quadratic || (last_length_ == 1 && !is_tiny()))) {
    Step step = solve();
    if (is_quadratic || !(step.decrease > goal)) return step;
    // The old Hessian stays if it would reach the goal in fewer passes than a new one costs.
    const double fall = step.decrease / last_decrease_;
    const double passes = fall < 1 ? std::log(goal / step.decrease) / std::log(fall) : infinity;
    const double price =
        costs_.factorisation({sample_size(), column_count()}, part.entries) / costs_.pass();
    if (passes < 2 + 2 * price) return step;
    if (was_fresh && fall > 0.1 && step.decrease < 1e-5 * here.objective()) may_sample_ = false;
  }
  direct_.renew(part, damped_curvatures(here), sample_size());
  is_fresh_ = true;
  return solve();
}

void Stepper::observe(double length) {
  last_length_ = length;
  if (length >= 1) damping_ /= 10;
  if (length >= 0.3) return;
  damping_ = std::clamp(damping_ / std::max(length, 0.01), 1e-6, 1.0);
  // A sample misses rare columns.
  if (is_fresh_) may_sample_ = false;
}

}  // namespace cleave::regression
