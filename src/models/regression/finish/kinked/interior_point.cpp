#include "models/regression/finish/kinked/interior_point.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <utility>

#include "kernels/spans.hpp"

namespace cleave::regression {
namespace {

// Levels of mu, as shares of its first value.
constexpr double rounding_mu = 1e-15;  ///< Nothing more can be gained.
constexpr double converged_mu =
    1e-9;  ///< The point is a solution, and rounding may soon stop the steps.
constexpr double settled_mu = 1e-6;  ///< The objective is known well enough to set the depth.
/// The gap must also fall to this many times `rounding_mu` of the objective itself.
constexpr double depth_margin = 1e3;

/// A step makes progress if mu falls to this share. Rounding stops that at the very end. Before
/// then only rows that cannot hold y do, which is likelier if some were left out. These are the
/// steps allowed without progress.
constexpr double progress_fall = 0.7;
constexpr int final_patience = 3;
constexpr int screened_patience = 30;
constexpr int whole_patience = 200;

// The start, in mean losses of a row. Large residuals may mean a long way to go, but must not
// loosen the accuracy at the end, so the two levels cap them differently, in units of the target's
// spread.
constexpr double start_mu_factor = 5;
constexpr double start_residual_cap = 1e5;
constexpr double first_mu_factor = 2;
constexpr double first_residual_cap = 3;
constexpr double least_start_residual = 1e-9;
/// The fit has run off once its residuals, each capped like those, have grown by this factor.
constexpr double run_off_growth = 4;
constexpr double run_off_residual_cap = 1e3;

/// The ridge holds y along directions that no working row does. It fades with mu, since it also
/// keeps the multiplier from being feasible.
constexpr double first_ridge = 1e-6;
/// The share of the way to the boundary that a step goes, as in quantreg.
constexpr double boundary_share = 0.9995;
/// A predictor that is blocked before the reciprocal of this says little about the products that it
/// left out.
constexpr double trust_rate = 3;
/// For a solver that iterates. The predictor only sets the aim, and later steps mend the
/// corrector's errors.
constexpr double predictor_accuracy = 1e-2;
constexpr double corrector_accuracy = 1e-5;
/// But no step mends the last ones, within this factor of the goal, and a penalty's box leaves them
/// no room.
constexpr double last_steps_gap = 30;
constexpr double last_accuracy = 1e-9;

/// After so many steps in a row that are shorter than this, the method leaps.
constexpr double short_step = 0.1;
constexpr int short_steps_before_leap = 4;
/// A leap's length is found by bisection on a log scale, to within 3%.
constexpr double shortest_leap = 1e-4;
constexpr double longest_leap = 1e2;
constexpr int leap_halvings = 9;
/// Afterwards mu is this many times the gain for each product, within half and four times what it
/// was.
constexpr double leap_mu_factor = 10;

/// A coefficient under l1 becomes 0 if it moves the fit by less than these shares of a first
/// residual and the spread, plus what the last barrier term can account for.
constexpr double negligible_of_residual = 1e-9;
constexpr double negligible_of_spread = 1e-13;
/// The rounding of B' lambda, for columns of length 1 and rows of weight 1 in all.
constexpr double imbalance_rounding = 1e-14;

std::vector<Index> penalised_columns(const Space& columns, const WorkingProblem& problem) {
  std::vector<Index> found;
  for (Index j = columns.counted().begin; j < columns.size(); ++j) {
    if (problem.l1[j] > 0) found.push_back(j);
  }
  return found;
}

/// The rows' slopes and then those of the columns; or nothing, if the rows' are all.
Array<double> joined_slopes(const Array<double>& of_rows, double sign,
                            const WorkingProblem& problem, const std::vector<Index>& penalised) {
  if (penalised.empty()) return {};
  Array<double> slopes = of_rows;
  for (const Index j : penalised) slopes.push_back(sign * problem.l1[j]);
  return slopes;
}

}  // namespace

InteriorPoint::InteriorPoint(const WorkingProblem& problem, const Space& columns,
                             linalg::NormalSolver& solver, std::vector<double> y, double gap_goal)
    : problem_(problem),
      columns_(columns),
      communicator_(columns.communicator()),
      solver_(solver),
      gap_goal_(gap_goal),
      rows_(problem.design.rows()),
      penalised_(penalised_columns(columns, problem)),
      all_lowest_(joined_slopes(problem.lowest, -1, problem, penalised_)),
      all_highest_(joined_slopes(problem.highest, 1, problem, penalised_)),
      pairs_(penalised_.empty() ? problem.lowest : all_lowest_,
             penalised_.empty() ? problem.highest : all_highest_),
      product_count_(2 * static_cast<double>(communicator_.sum(pairs_.size()))),
      is_linear_(communicator_.all(sum(problem.l2) == 0)),
      is_penalised_(!is_linear_ || communicator_.any(!penalised_.empty())),
      y_(std::move(y)),
      change_(pairs_.size()) {
  start();
}

void InteriorPoint::start() {
  set_residuals();
  const auto mean_loss = [&](double cap) {
    const double total = sum_over({0, rows_}, [&](Index i) {
      // A hinge's flat side says nothing of the scale.
      const double own = change_[i] > 0 ? problem_.highest[i] : -problem_.lowest[i];
      const double slope = own > 0 ? own : pairs_.width(i) / 2;
      return slope * std::clamp(std::abs(change_[i]), least_start_residual * problem_.spread,
                                cap * problem_.spread);
    });
    return communicator_.sum(total) / static_cast<double>(communicator_.sum(rows_));
  };
  least_mu_ = mu_ = start_mu_factor * mean_loss(start_residual_cap);
  first_mu_ = first_mu_factor * mean_loss(first_residual_cap);
  pairs_.centre(change_, mu_);
  first_residual_ = total_residual();
}

bool InteriorPoint::goes_on() const {
  const int early_patience = problem_.leaves_rows_out ? screened_patience : whole_patience;
  const int patience =
      least_mu_ < converged_mu * depth_ * first_mu_ ? final_patience : early_patience;
  return mu_ > rounding_mu * depth_ * first_mu_ && quality_.gap > gap_goal_ &&
         idle_steps_ < patience && !has_run_off();
}

std::optional<WorkingSolution> InteriorPoint::run(const StepBudget& budget) {
  while (goes_on()) {
    if (!budget()) return {};
    take_step();
    const bool sets_depth = is_penalised_ && mu_ < settled_mu * first_mu_;
    const double value = sets_depth || gap_goal_ > 0 ? objective() : infinity;
    // Where a slight penalty is nearly all of the objective, the gap must fall that much further.
    if (sets_depth)
      depth_ = std::clamp(depth_margin * value / (product_count_ * first_mu_), rounding_mu, 1.0);
    if (gap_goal_ > 0) quality_ = {value, product_count_ * mu_ / value, 0, 0};
    const bool has_progressed = mu_ < progress_fall * least_mu_;
    if (has_progressed) least_mu_ = mu_;
    idle_steps_ = has_progressed ? 0 : idle_steps_ + 1;
  }
  return conclude();
}

void InteriorPoint::take_step() {
  factorise(
      pairs_.predict(),
      first_ridge * std::clamp(mu_ / first_mu_, converged_mu * depth_, 1.0) / problem_.spread);
  find_direction(predictor_accuracy);
  const ComplementarityPairs::Lengths predicted = longest_steps(1);
  const double fall =
      communicator_.sum(pairs_.products_after(change_, predicted)) / product_count_ / mu_;
  const double trust = std::min(1.0, trust_rate * std::min(predicted.primal, predicted.dual));
  pairs_.correct(change_, mu_ * std::pow(std::min(fall, 1.0), 3), trust);
  const std::vector<double> y_change = find_direction(
      is_penalised_ && quality_.gap < last_steps_gap * gap_goal_ ? last_accuracy
                                                                 : corrector_accuracy);

  const ComplementarityPairs::Lengths lengths = longest_steps(boundary_share);
  add_scaled(lengths.primal, y_change, y_);
  mu_ = communicator_.sum(pairs_.advance(change_, lengths)) / product_count_;
  short_steps_ = std::min(lengths.primal, lengths.dual) < short_step ? short_steps_ + 1 : 0;
  if (short_steps_ >= short_steps_before_leap && mu_ > converged_mu * first_mu_) leap(y_change);
}

std::vector<double> InteriorPoint::find_direction(double accuracy) {
  pairs_.multipliers_at_rest(change_);
  std::vector<double> y_change = imbalance(change_);
  solver_.solve(y_change, accuracy);
  apply(y_change);
  blocking_rates_ = pairs_.to_multiplier_change(change_);
  return y_change;
}

ComplementarityPairs::Lengths InteriorPoint::longest_steps(double share) const {
  const auto [primal, dual] = blocking_rates_;
  std::array<double, 2> rates = {primal, dual};
  // A quadratic term ties y to the multiplier, so then both take the same step.
  if (!is_linear_) rates.fill(std::max(primal, dual));
  communicator_.max_each(rates);
  return {share / std::max(rates[0], share), share / std::max(rates[1], share)};
}

// A Newton step ends at the first kink in its way, so crossing many takes as many steps. Instead,
// this minimises the objective as smoothed by mu along the direction, and centres all pairs there.
void InteriorPoint::leap(ConstSpan direction) {
  apply(direction);
  const auto descent = [&](double length) {
    double slope = pairs_.central_slope(change_, length, mu_);
    for (Index j = columns_.counted().begin; j < columns_.size(); ++j)
      slope +=
          direction[j] * (problem_.bt_lambda[j] - problem_.l2[j] * (y_[j] + length * direction[j]));
    return communicator_.sum(slope);
  };
  double low = shortest_leap;
  double high = longest_leap;
  if (!(descent(low) > 0)) return;
  for (int halving = 0; halving < leap_halvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (descent(middle) > 0 ? low : high) = middle;
  }
  // A large gain means that the solution is still far, and a smoother objective leads there sooner.
  const double gain = low * descent(low / 2);
  mu_ = std::clamp(leap_mu_factor * gain / product_count_, mu_ / 2, 4 * mu_);
  add_scaled(low, direction, y_);
  set_residuals();
  pairs_.centre(change_, mu_);
  short_steps_ = 0;
}

WorkingSolution InteriorPoint::conclude() {
  const bool converged =
      (mu_ < converged_mu * first_mu_ || quality_.gap <= gap_goal_) && !has_run_off();
  // A caller with a goal of its own has a proof that mends the multiplier itself.
  const bool mends = converged && is_linear_ && gap_goal_ == 0;
  Array<double> lambda = mends ? Array<double>(pairs_.size()) : std::exchange(change_, {});
  for (Index i = 0; i < pairs_.size(); ++i) lambda[i] = pairs_.multiplier(i);
  if (mends) mend_multiplier(lambda);

  const double negligible = negligible_of_residual * first_residual_ / product_count_ +
                            negligible_of_spread * problem_.spread +
                            (gap_goal_ > 0 ? mu_ / first_mu_ * problem_.spread : 0);
  std::vector<double> subgradient(y_.size(), 0.0);
  for (std::size_t k = 0; k < penalised_.size(); ++k) {
    // A penalty that is slight beside its column cannot say that the coefficient is 0; the fit can.
    const Index j = penalised_[k];
    if (pairs_.is_active(rows_ + k, first_mu_) && std::abs(y_[j]) * problem_.sizes[j] < negligible)
      y_[j] = 0;
    subgradient[j] = -lambda[rows_ + k];
  }
  for (std::size_t j = 0; j < y_.size(); ++j) subgradient[j] += problem_.l2[j] * y_[j];
  communicator_.broadcast_each(Span(y_).first(columns_.shared()));
  communicator_.broadcast_each(Span(subgradient).first(columns_.shared()));
  lambda.resize(rows_);
  return {y_, std::move(lambda), std::move(subgradient), converged};
}

// Where y is not unique, the last steps lose sight of some directions, and the multiplier stays a
// little infeasible. Then the inactive ones go to their slopes, and the active ones make up for it.
void InteriorPoint::mend_multiplier(Array<double>& lambda) {
  const double before = infeasibility(lambda);
  if (before < imbalance_rounding * std::sqrt(communicator_.sum(problem_.total_weight))) return;
  Array<double> mended(lambda.size());
  Array<double> weights(lambda.size());
  for (Index i = 0; i < pairs_.size(); ++i) {
    const bool is_active = pairs_.is_active(i, first_mu_);
    mended[i] = is_active ? lambda[i] : pairs_.nearer_slope(i);
    weights[i] = is_active ? pairs_.room(i) : 0;
  }
  factorise(weights, imbalance_rounding);
  std::vector<double> shift = imbalance(mended);
  solver_.solve(shift, corrector_accuracy);
  apply(shift);
  for (Index i = 0; i < pairs_.size(); ++i)
    mended[i] = pairs_.clamped(i, mended[i] - weights[i] * change_[i]);
  if (infeasibility(mended) < before) lambda = std::move(mended);
}

void InteriorPoint::apply(ConstSpan y) {
  std::ranges::fill(change_, 0);
  problem_.design.apply(y, Span(change_).first(rows_));
  for (std::size_t k = 0; k < penalised_.size(); ++k) change_[rows_ + k] = y[penalised_[k]];
}

void InteriorPoint::set_residuals() {
  const ConstSpan target = problem_.target.empty() ? problem_.whole_target : problem_.target;
  apply(y_);
  for (Index i = 0; i < pairs_.size(); ++i) change_[i] = (i < rows_ ? target[i] : 0) - change_[i];
}

std::vector<double> InteriorPoint::imbalance(ConstSpan lambda) const {
  std::vector<double> e(y_.size(), 0.0);
  problem_.design.adjoint(lambda.first(rows_), e);
  for (std::size_t k = 0; k < penalised_.size(); ++k) e[penalised_[k]] += lambda[rows_ + k];
  for (Index j = columns_.counted().begin; j < columns_.size(); ++j)
    e[j] += problem_.bt_lambda[j] - problem_.l2[j] * y_[j];
  columns_.sum_shared(e);
  return e;
}

double InteriorPoint::infeasibility(ConstSpan lambda) const {
  const std::vector<double> e = imbalance(lambda);
  return std::sqrt(communicator_.sum(sum_over(columns_.counted(), [&](Index j) {
    return problem_.squares[j] > 0 ? square(e[j]) / problem_.squares[j] : 0;
  })));
}

void InteriorPoint::factorise(ConstSpan weights, double ridge) {
  std::vector<double> column_weights = problem_.l2;
  for (std::size_t k = 0; k < penalised_.size(); ++k)
    column_weights[penalised_[k]] += weights[rows_ + k];
  solver_.factor(weights.first(rows_), column_weights, ridge);
}

double InteriorPoint::objective() const {
  const double penalty = sum_over(columns_.counted(), [&](Index j) {
    return problem_.l1[j] * std::abs(y_[j]) + problem_.l2[j] * square(y_[j]) / 2;
  });
  return communicator_.sum(penalty + sum_over({0, rows_}, [&](Index i) {
                             return std::max(problem_.lowest[i] * pairs_.residual(i),
                                             problem_.highest[i] * pairs_.residual(i));
                           }));
}

double InteriorPoint::total_residual() const {
  return communicator_.sum(sum_over({0, rows_}, [&](Index i) {
    return std::min(std::abs(pairs_.residual(i)), run_off_residual_cap * problem_.spread);
  }));
}

// Once the fit has left the working rows far behind, the rows that were left out no longer have the
// slopes that the problem assumes.
bool InteriorPoint::has_run_off() const {
  return problem_.leaves_rows_out && total_residual() > run_off_growth * first_residual_;
}

void InteriorPoint::archive(Archive& archive) {
  archive.scalars("interior_point", mu_, first_mu_, least_mu_, depth_, first_residual_,
                  short_steps_, idle_steps_, quality_.objective, quality_.gap);
  archive.vector("interior_point_y", Side::columns, y_);
  for (int part = 0; const Span values : pairs_.state()) {
    archive.vector(fmt::format("interior_point_rows_{}", ++part), Side::rows, values.first(rows_));
    if (!is_penalised_) continue;
    std::vector<double> of_columns(y_.size(), 0.0);
    for (std::size_t k = 0; k < penalised_.size(); ++k)
      of_columns[penalised_[k]] = values[rows_ + k];
    columns_.sum_shared(of_columns);
    archive.vector(fmt::format("interior_point_columns_{}", part), Side::columns, of_columns);
    for (std::size_t k = 0; k < penalised_.size(); ++k)
      values[rows_ + k] = of_columns[penalised_[k]];
  }
}

std::optional<WorkingSolution> solve_by_interior_point(const Communicator& communicator,
                                                       const WorkingProblem& problem,
                                                       std::vector<double> y,
                                                       const StepBudget& budget) {
  const Space columns(communicator, problem.design.columns(), 0);
  const linalg::NormalSystem system{problem.design, columns, problem.squares,
                                    problem.whitener ? &*problem.whitener : nullptr};
  const std::unique_ptr<linalg::NormalSolver> solver =
      linalg::choose_back_end(system).back_end->make(system);
  return InteriorPoint(problem, columns, *solver, std::move(y), 0).run(budget);
}

}  // namespace cleave::regression
