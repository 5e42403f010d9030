#include "models/regression/finish/newton/stepper.hpp"

#include <cmath>
#include <utility>

#include "models/regression/finish/newton/iterative_step.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

/// In the nanoseconds of Costs: a Hessian that is always worth forming.
constexpr double negligible_hessian = 2e6;
/// A sample of this size gives a Hessian to within about 7%. It is drawn if the rows are this many
/// times more.
constexpr Index hessian_rows_per_column = 200;
constexpr Index least_hessian_sample = 10'000;
constexpr Index rows_per_sampled_row = 3;
/// The accuracy of an iterative step follows that of the model: the root of the last relative
/// decrease, within these bounds, or the last if the model is the objective itself.
constexpr double loosest_forcing = 0.05;
constexpr double tightest_forcing = 1e-4;
constexpr double exact_forcing = 1e-8;
/// But near the end it need only be this share of what the gap has yet to fall, up to the limit
/// below.
constexpr double needed_share = 0.3;
constexpr double loosest_needed = 0.1;
/// Near the solution, a fresh Hessian that leaves more than this share of the decrease came from an
/// unfair sample.
constexpr double near_solution = 1e-5;
constexpr double slow_fall = 0.1;
/// The damping falls by this factor after a full step, and rises after one that is cut below the
/// share.
constexpr double damping_fall = 10;
constexpr double poor_length = 0.3;
constexpr double least_damping = 1e-6;

}  // namespace

void Stepper::prepare(const Expansion& here) {
  if (view_.whole) {
    if (!part_) part_.emplace(view_);
    return;
  }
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
  is_direct_ =
      !has_factor && fits &&
      (direct_.columns() == part_->global ||
       direct < negligible_hessian + products_per_step_ * costs_.product(order, part_->entries));
}

Index Stepper::sample_size() const {
  const Index size = hessian_rows_per_column * column_count() + least_hessian_sample;
  const bool samples = may_sample_ && costs_.is_dense() && !view_.model.loss->is_quadratic() &&
                       rows_per_sampled_row * size < view_.total_rows;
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
    const bool model_is_exact =
        view_.model.loss->is_quadratic() && (view_.model.l1 == 0 || !has_new_columns_);
    const double trust = model_is_exact ? exact_forcing
                                        : std::clamp(std::sqrt(last_decrease_ / here.objective()),
                                                     tightest_forcing, loosest_forcing);
    const double needed =
        view_.model.l2 == 0 && view_.model.l1 > 0 ? gap_ratio : std::sqrt(gap_ratio);
    IterativeStep solved =
        iterative_step(view_, *part_, here, damped_curvatures(here),
                       std::max(trust, std::min(needed_share * needed, loosest_needed)));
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
    if (was_fresh && fall > slow_fall && step.decrease < near_solution * here.objective())
      may_sample_ = false;
  }
  direct_.renew(part, damped_curvatures(here), sample_size());
  is_fresh_ = true;
  return solve();
}

void Stepper::observe(double length) {
  last_length_ = length;
  if (length >= 1) damping_ /= damping_fall;
  if (length >= poor_length) return;
  damping_ = std::clamp(damping_ / std::max(length, 1 / square(damping_fall)), least_damping, 1.0);
  // A sample misses rare columns.
  if (is_fresh_) may_sample_ = false;
}

}  // namespace cleave::regression
