#include "models/regression/finish/barrier/barrier_path.hpp"

#include <cmath>
#include <utility>

#include "models/regression/finish/barrier/smoothed_objective.hpp"
#include "models/regression/precise/stiff_solver.hpp"

namespace cleave::regression {
namespace {

/// About twenty seconds of rotations, during which limits and signals must wait.
constexpr double step_rotation_limit = 4e10;
/// A path that needs more steps than this has lost its way.
constexpr int barrier_step_limit = 600;
/// Newton's steps for one mu, after which it falls whether or not the point is central.
constexpr int centring_step_limit = 80;
/// A step is not lengthened by less than this.
constexpr double least_stretch = 4;
/// A point counts as central once Newton's decrease is this share of mu. It must be below 1, which
/// is what one row shows while its huge cell still holds a coefficient back.
constexpr double loose_centring = 0.25;
/// The same at the end.
constexpr double tight_centring = 1e-6;
/// Below this share of mu, Newton's method converges quadratically (the terms are self-concordant).
constexpr double safe_decrease = 0.01;
/// Coefficients that are rounded one by one.
constexpr int rounding_limit = 16;
/// The last fall of mu. What falls nearly as much with it is on its way to 0 (Tapia's indicator).
constexpr double last_fall = 1e-3;
/// The path ends at a relative gap of this share of the tolerance, which leaves the rest to the
/// proof. In any case it has nearly all the digits of a double, and asks for no more.
constexpr double last_gap_share = 1e-3;
constexpr double least_last_gap = 1e-14;
constexpr double largest_last_gap = 1e-12;
/// The share of the tolerance that rounding the coefficients to doubles may use up.
constexpr double rounding_tolerance_share = 0.25;
/// mu falls by the usual factor of ten at first. The factor is squared after a centring so short
/// that the path must be nearly straight, and goes back to its root after a long one.
constexpr double slowest_fall = 0.1;
constexpr double fastest_fall = 1e-6;
constexpr int short_centring = 2;
constexpr int long_centring = 6;
/// A residual this many times beyond the reach is an outlier, and no part of the usual scatter.
constexpr double outlier_reaches = 1e4;
/// Once the heavy rows are fitted, the objective may drop far below mu. They must stay fitted, so
/// their weights are capped as for an objective of at least this many times mu.
constexpr double least_objective_per_mu = 1e6;
/// Of the central difference in mu, relative to it. Its error is the square, and so eight digits.
constexpr double tangent_spacing = 1e-4;
/// A line search ends once the slope is down to this share of the first. Evaluations read no data.
constexpr double barrier_flat_share = 0.2;
/// It takes about eight evaluations to reach the farthest length, and 60 to bisect to the last bit.
constexpr int barrier_evaluation_limit = 80;
/// Beyond the 32 digits of the coefficients, a longer or shorter step shows nothing new.
constexpr double farthest_length = 1e40;

/// Every step is collective. All ranks hold the same coefficients, and each has its own rows.
class BarrierPath {
 public:
  BarrierPath(const GivenProblem& problem, BarrierSettings settings, const StepBudget& budget)
      : problem_(problem),
        communicator_(problem.communicator()),
        budget_(budget),
        tolerance_(settings.tolerance),
        reach_(settings.reach),
        drops_vanishing_multipliers_(settings.drops_vanishing_multipliers),
        last_gap_(
            std::clamp(last_gap_share * settings.tolerance, least_last_gap, largest_last_gap)),
        smoothed_(problem, settings.reach),
        in_use_(std::move(settings.in_use)),
        solver_(problem, in_use_, step_rotation_limit),
        y_(problem.columns()),
        lambda_(problem.rows(), 0.0),
        curvatures_(problem.rows()) {}

  BarrierSolution run() && {
    residuals_ = problem_.residuals(y_);
    const bool converged = descend() && (is_settled() || take_last_stage());
    Coefficients drift = converged && !is_settled() ? drift_direction() : Coefficients();
    Array<double> lambda = lambda_;
    if (converged) round_in_turn();
    return BarrierSolution{problem_.rounded(std::move(y_)), std::move(lambda), converged,
                           std::move(drift)};
  }

 private:
  /// Follows the path until only the last fall of mu is left. Returns whether it got there.
  bool descend() {
    calibrate();
    mu_ = objective_ / problem_.term_count();
    double fall = slowest_fall;
    while (!is_settled()) {
      const int steps = centre(loose_centring);
      if (must_stop()) return false;
      calibrate();
      const double before_last = last_gap_ / last_fall * objective_ / problem_.term_count();
      if (mu_ <= before_last || is_settled()) return true;
      if (steps <= short_centring) fall = std::max(square(fall), fastest_fall);
      if (steps > long_centring) fall = std::min(std::sqrt(fall), slowest_fall);
      lower_mu(std::max(fall * mu_, before_last / 2));
    }
    return true;
  }

  /// Lowers mu once more, and sets to 0 the coefficients that vanish with it.
  bool take_last_stage() {
    centre(tight_centring);
    const Coefficients y_before = y_;
    const Array<double> lambda_before = lambda_;
    lower_mu(last_fall * mu_);
    centre(tight_centring);
    const auto vanishes = [](double before, double after) {
      return std::abs(after) <= std::sqrt(last_fall) * std::abs(before);
    };

    const Coefficients y_unrounded = y_;
    bool has_zeros = false;
    for (Index j = 0; problem_.view().model.l1 > 0 && j < problem_.feature_count(); ++j) {
      if (!vanishes(y_before[j].high, y_[j].high)) continue;
      y_[j] = {};
      in_use_[j] = false;
      has_zeros = true;
    }
    // The multiplier from before those columns left is the one that their penalty bounds.
    Array<double> lambda = lambda_;
    if (has_zeros) {
      const double objective = problem_.objective(y_unrounded, residuals_).forgiven;
      centre_on_columns_in_use();
      if (!(problem_.objective(y_, residuals_).forgiven <= (1 + last_gap_) * objective))
        y_ = y_unrounded;
      residuals_ = problem_.residuals(y_);
    }
    // Multipliers that come from the smoothing alone would only be in the proof's way.
    for (Index i = 0; i < problem_.rows(); ++i) {
      const bool is_weightless = problem_.weight(i) < smoothed_.added_weight(i, mu_);
      const bool is_held = std::abs(lambda[i]) < -smoothed_.holding_slope(i, mu_);
      const bool is_dropped = drops_vanishing_multipliers_ && problem_.loss().is_one_sided() &&
                              vanishes(lambda_before[i], lambda[i]);
      if (is_weightless || is_held || is_dropped) lambda[i] = 0;
    }
    lambda_ = std::move(lambda);
    return !must_stop();
  }

  /// While rounding to doubles would spoil the objective, rounds the coefficient whose last digit
  /// matters most, and lets the others make up for it (Babai, 1986).
  void round_in_turn() {
    const auto objective_at = [&](const Coefficients& y) {
      return problem_.objective(y, problem_.residuals(y)).forgiven;
    };
    const double enough = (1 + rounding_tolerance_share * tolerance_) * objective_at(y_);
    Coefficients best = problem_.rounded(y_);
    double least = objective_at(best);
    for (int count = 0; least > enough && count < rounding_limit && !must_stop(); ++count) {
      Index worst = -1;
      double most = 0;
      for (Index j = 0; j < problem_.feature_count(); ++j) {
        const double harm = in_use_[j] ? square(y_[j].high) * solver_.diagonal()[j] : 0;
        if (harm > most) worst = j;
        most = std::max(most, harm);
      }
      communicator_.broadcast(worst);
      if (worst < 0) break;
      y_[worst].low = 0;
      in_use_[worst] = false;
      centre_on_columns_in_use();
      const Coefficients rounded = problem_.rounded(y_);
      if (const double objective = objective_at(rounded); objective < least) {
        least = objective;
        best = rounded;
      }
    }
    y_ = std::move(best);
  }

  void centre_on_columns_in_use() {
    solver_.restrict_to(in_use_);
    residuals_ = problem_.residuals(y_);
    centre(tight_centring);
  }

  [[nodiscard]] bool must_stop() const {
    return is_out_of_budget_ || steps_ >= barrier_step_limit || has_overflowed_;
  }
  /// Whether no path is left: the fit is perfect, or it shows the classes to be separable.
  [[nodiscard]] bool is_settled() const { return !(objective_ > 0) || is_separated_; }

  /// Under a loss that ends in straight lines, a row's say in the fit does not grow with its
  /// residual. So neither may it loosen the accuracy.
  [[nodiscard]] Residuals without_outliers(Residuals residuals) const {
    const double far = outlier_reaches * reach_;
    if (problem_.loss().is_one_sided() || problem_.loss().slopes().upper == infinity)
      return residuals;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double most = far * problem_.typical_target(i);
      if (std::abs(residuals.x[i]) < std::max(most, problem_.rounding(i, residuals.terms[i])))
        continue;
      residuals.x[i] = std::copysign(most, residuals.x[i]);
      residuals.terms[i] = 0;
    }
    return residuals;
  }

  void calibrate() {
    objective_ = problem_.objective(y_, without_outliers(residuals_)).forgiven;
    smoothed_.calibrate(residuals_, std::max(objective_, least_objective_per_mu * mu_));
    is_separated_ = problem_.view().model.separates &&
                    communicator_.all(std::ranges::equal(
                        residuals_.x, residuals_.terms, [](double x, double terms) {
                          return x < -std::numeric_limits<double>::epsilon() * terms;
                        }));
  }

  /// Newton's steps until their decrease is below `closeness` times mu. Returns how many it took,
  /// and leaves in `lambda_` the multiplier that the last one predicts, which is feasible.
  int centre(double closeness) {
    for (int count = 1; !must_stop(); ++count) {
      is_out_of_budget_ = !budget_();
      if (is_out_of_budget_) break;
      ++steps_;
      std::vector<double> column_slopes(y_.size());
      std::vector<double> column_curvatures(y_.size());
      for (Index i = 0; i < problem_.rows(); ++i) {
        const Derivatives row = smoothed_.of_row(i, residuals_.x[i], mu_);
        lambda_[i] = problem_.sign(i) * row.slope;
        curvatures_[i] = row.curvature;
      }
      for (Index j = 0; j < problem_.columns(); ++j) {
        const Derivatives column = smoothed_.of_column(j, y_[j].high, mu_);
        column_slopes[j] = column.slope;
        column_curvatures[j] = column.curvature;
      }
      // (B' diag(curvatures) B + diag(column_curvatures)) step = B' lambda - column_slopes
      solver_.factor(curvatures_, column_curvatures);
      const StiffSolver::Solution step = solve_for(lambda_, column_slopes);
      has_overflowed_ = !std::isfinite(step.squared_length);
      if (has_overflowed_) break;

      const Array<double> falls = problem_.multiply(step.x).high;
      for (Index i = 0; i < problem_.rows(); ++i) lambda_[i] -= curvatures_[i] * falls[i];
      // So short a step is safe as it is, and rounding would only confuse a search.
      if (step.squared_length <= std::min(closeness, safe_decrease) * mu_) {
        advance(step.x, 1);
        return count;
      }
      const bool has_moved = move_along(step.x, falls, -step.squared_length);
      if (step.squared_length <= closeness * mu_ || !has_moved || count == centring_step_limit)
        return count;
    }
    return 0;
  }

  /// Moves along the path's tangent, with the last factor. The slopes' change with mu is a central
  /// difference.
  void lower_mu(double new_mu) {
    const auto extrapolated = [&](const auto& slope_at) {
      const double above = slope_at(mu_ * (1 + tangent_spacing));
      const double below = slope_at(mu_ * (1 - tangent_spacing));
      return (above + below) / 2 + (new_mu / mu_ - 1) * (above - below) / (2 * tangent_spacing);
    };
    Array<double> lambda(problem_.rows());
    std::vector<double> column_slopes(y_.size());
    for (Index i = 0; i < problem_.rows(); ++i) {
      lambda[i] = problem_.sign(i) * extrapolated([&](double mu) {
                    return smoothed_.of_row(i, residuals_.x[i], mu).slope;
                  });
    }
    for (Index j = 0; j < problem_.columns(); ++j) {
      column_slopes[j] =
          extrapolated([&](double mu) { return smoothed_.of_column(j, y_[j].high, mu).slope; });
    }
    const StiffSolver::Solution tangent = solve_for(lambda, column_slopes);
    mu_ = new_mu;
    if (std::isfinite(tangent.squared_length))
      move_along(tangent.x, problem_.multiply(tangent.x).high, {});
  }

  /// H^-1 (B' lambda - the penalty's slopes)
  [[nodiscard]] StiffSolver::Solution solve_for(ConstSpan lambda, ConstSpan column_slopes) {
    kernels::PreciseSums descent = problem_.multiply_transposed(lambda);
    for (Index j = 0; j < problem_.columns(); ++j)
      descent.set(j, descent[j] - DoubleDouble{column_slopes[j]});
    return solver_.solve(descent);
  }

  [[nodiscard]] Coefficients drift_direction() {
    if (!problem_.view().model.separates) return {};
    Array<double> released(problem_.rows());
    for (Index i = 0; i < problem_.rows(); ++i)
      released[i] = -problem_.sign(i) * smoothed_.holding_slope(i, mu_);
    return solve_for(released, std::vector<double>(y_.size(), 0.0)).x;
  }

  /// Goes nearly to the minimum along a direction, under which the residuals fall by `falls`.
  /// Returns false if it does not lead downhill.
  bool move_along(const Coefficients& direction, ConstSpan falls,
                  std::optional<double> first_slope) {
    const auto slope_at = [&](double at) {
      double slope = 0;
      for (Index i = 0; i < problem_.rows(); ++i) {
        const double fall = problem_.sign(i) * falls[i];
        slope -= fall * smoothed_.of_row(i, residuals_.x[i] - at * fall, mu_).slope;
      }
      for (Index j = 0; communicator_.is_root() && j < problem_.columns(); ++j) {
        const double move = direction[j].high;
        slope += move * smoothed_.of_column(j, y_[j].high + at * move, mu_).slope;
      }
      return communicator_.sum(slope);
    };
    double length = search_line(slope_at, first_slope ? *first_slope : slope_at(0));
    // A margin that has many powers of ten to go doubles in a step. Stretching that a little would
    // only unsettle the other columns, and they must settle before it can be stretched a lot.
    if (length > 1 && length < least_stretch) length = 1;
    if (length == 0) return false;
    advance(direction, length);
    return true;
  }

  void advance(const Coefficients& direction, double length) {
    for (Index j = 0; j < problem_.columns(); ++j)
      y_[j] = y_[j] + DoubleDouble{length} * direction[j];
    residuals_ = problem_.residuals(y_);
  }

  /// A length near the root of a convex function's slope, which may lie many powers of ten from 1.
  template <class SlopeAt>
  static double search_line(const SlopeAt& slope_at, double first_slope) {
    if (!(first_slope < 0)) return 0;
    double low = 0;
    double high = infinity;
    double length = 1;
    double leap = 2;
    for (int count = 0; count < barrier_evaluation_limit && length != low && length != high;
         ++count) {
      const double slope = slope_at(length);
      // Past Newton's own step, what counts is the gain for each further power of the length.
      const bool is_flat = slope * std::max(length, 1.0) >= barrier_flat_share * first_slope;
      if (is_flat && slope <= (count == 0 ? -barrier_flat_share * first_slope : 0)) return length;
      (slope < 0 ? low : high) = length;
      if (low > 0 && high < infinity) {
        length = std::sqrt(low) * std::sqrt(high);
      } else {
        if (leap > farthest_length) break;
        length = low > 0 ? leap : 1 / leap;
        leap *= leap;
      }
    }
    return low;
  }

  const GivenProblem& problem_;
  const Communicator& communicator_;
  const StepBudget& budget_;
  double tolerance_;
  double reach_;
  bool drops_vanishing_multipliers_;
  double last_gap_;
  SmoothedObjective smoothed_;
  std::vector<bool> in_use_;
  StiffSolver solver_;
  Coefficients y_;
  Residuals residuals_;  ///< At y.
  Array<double> lambda_;
  Array<double> curvatures_;
  double mu_ = 0;
  double objective_ = 0;
  int steps_ = 0;
  bool is_separated_ = false;
  bool is_out_of_budget_ = false;
  bool has_overflowed_ = false;
};

}  // namespace

BarrierSolution follow_barrier_path(const GivenProblem& problem, BarrierSettings settings,
                                    const StepBudget& budget) {
  return BarrierPath(problem, std::move(settings), budget).run();
}

}  // namespace cleave::regression
