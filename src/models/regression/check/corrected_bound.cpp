#include "models/regression/check/corrected_bound.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "models/regression/check/penalty.hpp"

namespace cleave::regression {
namespace {

constexpr double ulp = std::numeric_limits<double>::epsilon();
/// The error of a long sum in 32 digits, as a share of its terms, and the least leftover that is
/// asked for.
constexpr double long_sum_rounding = 1e-29;
constexpr double least_leftover = 1e-27;
/// Cells beyond this many times a typical one excuse no leftover, since they could cancel each
/// other.
constexpr double largest_excusing_cell = 1e6;
/// A multiplier at a slope has this share of the box's width for room. Shrinking pays for what it
/// takes.
constexpr double room_at_slope = 1e-6;
/// A classifier's multiplier that falls below this share of itself is on its way to 0, and is put
/// there.
constexpr double vanishing_share = 1e-3;
/// Shrinking may pay for an overshoot of a slope, or of l1, by this share of the tolerance.
constexpr double overshoot_share = 0.1;
/// The ridge, as a share of the diagonal, and the accuracy of a solve. A round gains about as many
/// digits.
constexpr double correction_ridge = 1e-14;
constexpr double correction_accuracy = 1e-8;
constexpr int correction_rounds = 12;
/// Each sets some multipliers to 0, which can leave others no room.
constexpr int correction_tries = 10;
/// Multipliers below a share of the mean are lost in the solver's rounding, and are better put at
/// 0. The share begins here, and grows each time that the rounds stall.
constexpr double least_slight_share = 1e-10;
constexpr double slight_growth = 1e3;
constexpr double largest_slight_share = 2e-4;

class Correction {
 public:
  /// With `has_boxes`, the solver corrects B' lambda on the penalised columns too.
  Correction(const GivenProblem& problem, const BoundRequest& request, bool has_boxes)
      : problem_(problem),
        request_(request),
        slopes_(problem.loss().slopes()),
        share_(std::max(ulp * request.tolerance, least_leftover)),
        has_boxes_(has_boxes),
        first_(problem.rows()),
        leftover_(0) {
    for (Index i = 0; i < problem.rows(); ++i)
      first_[i] = slopes_.times(problem.sign(i) * problem.weight(i)).nearest(request.lambda[i]);
    bool has_other = has_boxes_;
    for (Index j = 0; j < problem.columns(); ++j)
      has_other =
          has_other || (is_free(j) && !(problem.has_ones() && j == problem.feature_count()));
    needs_solver_ = problem.communicator().any(has_other);
  }

  LowerBound bound() {
    // Beside a dwarfing cell, a tiny multiplier may be just what is needed.
    double slight = problem_.view().model.given.has_dwarfing_cells ? 0 : least_slight_share;
    LowerBound best;
    for (int tries = 0; tries < correction_tries && slight <= largest_slight_share; ++tries) {
      drop_slight(slight);
      const Progress progress = remove_leftover();
      if (progress == Progress::removed) {
        const double factor = shrinkage();
        if (const double value = dual_value(factor); value > best.value) {
          // The rooms are made anew for any further try.
          best = {value, std::move(rooms_)};
          std::ranges::transform(lambda_, best.multiplier.begin(),
                                 [=](double u) { return factor * u; });
        }
        if (best.value >= (1 - request_.tolerance) * request_.objective || !fix_overshooting())
          break;
      }
      // The boxes can always be met by shrinking.
      if (progress == Progress::stalled && std::exchange(has_boxes_, false)) continue;
      if (progress == Progress::stalled)
        slight = std::max(slight * slight_growth, least_slight_share);
    }
    return best;
  }

 private:
  enum class Progress { removed, blocked, stalled };

  [[nodiscard]] bool is_free(Index j) const {
    return request_.in_use[j] && !problem_.has_penalty(j);
  }
  [[nodiscard]] bool is_boxed(Index j) const { return has_boxes_ && problem_.has_penalty(j); }
  /// Under l1 alone, |B' lambda| must not exceed l1. Under l2, any distance e from a subgradient
  /// costs the bound e^2 / (2 l2).
  [[nodiscard]] double overshoot(Index j) const {
    const double s = leftover_.high[j];
    return penalty_.l2 > 0 ? s - penalty_.nearest_subgradient(request_.y[j].high, s)
                           : soft_threshold(s, penalty_.l1);
  }
  [[nodiscard]] double affordable_overshoot() const {
    const double share = overshoot_share * request_.tolerance;
    const auto columns = static_cast<double>(problem_.view().columns().global_size());
    return penalty_.l2 > 0 ? std::sqrt(share * request_.objective * penalty_.l2 / columns)
                           : share * penalty_.l1;
  }
  [[nodiscard]] double slope(Index i) const {
    return problem_.sign(i) * lambda_[i] / problem_.weight(i);
  }

  /// Fixes at 0 the slight multipliers of a classifier, and those of each level that has only
  /// slight ones.
  void drop_slight(double share) {
    Array<double> sizes(first_.size());
    std::ranges::transform(first_, sizes.begin(), [](double lambda) { return std::abs(lambda); });
    total_ = problem_.communicator().sum(sum(sizes));
    const double slight = share * total_ / static_cast<double>(problem_.view().total_rows);
    const auto fix = [&](Index i) {
      first_[i] = 0;
      is_fixed_[i] = true;
    };
    for (Index i = 0; slopes_.lower == 0 && i < problem_.rows(); ++i) {
      if (sizes[i] < slight) fix(i);
    }
    const operators::FactorCodes* factors = problem_.factors();
    if (factors == nullptr) return;
    std::vector<double> of_levels(factors->columns(), 0.0);
    operators::FactorProducts(*factors, {}, of_levels).add_adjoint(0, sizes);
    problem_.communicator().sum_each(Span(of_levels).first(factors->shared_columns()));
    factors->for_each_entry(problem_.rows(), [&](Index i, Index j) {
      if (of_levels[j] < slight && is_free(problem_.first_indicator() + j)) fix(i);
    });
  }

  [[nodiscard]] double room(Index i) const {
    if (is_fixed_[i]) return 0;
    const double u = slope(i);
    const double width = slopes_.upper - slopes_.lower;
    const double at_slope = std::isfinite(width) ? room_at_slope * width : 0;
    // Shrinking cannot bring back a multiplier that has crossed 0.
    const double below = slopes_.lower == 0 ? u : u - slopes_.lower + at_slope;
    const double least = std::max(std::min(below, slopes_.upper - u + at_slope), 0.0);
    return problem_.weight(i) * (least == infinity ? 1 : least);
  }

  /// The largest leftover, in units of what is allowed.
  [[nodiscard]] double excess() const {
    double largest = 0;
    for (Index j = 0; j < problem_.columns(); ++j) {
      if (is_boxed(j)) largest = std::max(largest, std::abs(overshoot(j)) / affordable_overshoot());
      if (!is_free(j) || leftover_.terms[j] == 0) continue;
      const double allowed =
          share_ * std::min(leftover_.terms[j], largest_excusing_cell * typical_[j] * total_);
      const double found =
          (std::abs(leftover_.high[j]) + long_sum_rounding * leftover_.terms[j]) / allowed;
      largest = std::max(largest, std::isnan(found) ? infinity : found);
    }
    return problem_.communicator().max(largest);
  }

  void factor() {
    if (!needs_solver_) return;
    WholeSolver& whole = problem_.solver();
    std::vector<double> d(problem_.columns(), 0.0);
    whole.design().multiply_squares(Side::columns, rooms_, d);
    whole.columns().sum_shared(d);
    for (Index j = 0; j < problem_.columns(); ++j) {
      d[j] = is_free(j) || is_boxed(j) ? correction_ridge * std::abs(d[j]) : infinity;
      // The penalty counts as one more row, with a typical cell.
      if (is_boxed(j))
        d[j] += std::max(penalty_.l1 - std::abs(leftover_.high[j]), 0.0) * typical_[j];
    }
    whole.shared().factor(rooms_, d, 0);
  }

  /// move = B z
  void propose(Span move) const {
    const Index ones = problem_.feature_count();
    if (!needs_solver_) {
      std::ranges::fill(move, leftover_.high[ones] / problem_.communicator().sum(sum(rooms_)));
      return;
    }
    WholeSolver& whole = problem_.solver();
    Array<double> z = leftover_.high;
    for (Index j = 0; j < problem_.columns(); ++j) {
      if (is_boxed(j)) z[j] = overshoot(j);
    }
    for (Index j = 0; problem_.has_ones() && j < ones; ++j)
      z[j] += whole.design().offsets()[j] * z[ones];
    whole.shared().solve(z, correction_accuracy);
    std::ranges::fill(move, 0);
    whole.design().apply(z, move);
  }

  /// The true multiplier is `first_` plus all moves, exactly. `lambda_` is that, rounded.
  Progress remove_leftover() {
    lambda_ = first_;
    leftover_ = problem_.multiply_transposed(lambda_);
    rooms_ = Array<double>(lambda_.size());
    for (Index i = 0; i < problem_.rows(); ++i) rooms_[i] = room(i);
    Array<double> move(lambda_.size());
    double before = infinity;
    for (int round = 0;; ++round) {
      const double now = excess();
      if (now <= 1) return Progress::removed;
      if (round == correction_rounds || (round > 1 && !(now < before / 2)))
        return Progress::stalled;
      before = now;
      if (round == 0) factor();
      propose(move);
      for (Index i = 0; i < problem_.rows(); ++i) lambda_[i] += move[i] *= -rooms_[i];
      if (drop_vanishing()) return Progress::blocked;
      const kernels::PreciseSums change = problem_.multiply_transposed(move);
      for (Index j = 0; j < problem_.columns(); ++j) {
        leftover_.set(j, leftover_[j] + change[j]);
        leftover_.terms[j] += change.terms[j];
      }
      // Moves far beyond the multipliers would leave `lambda_` too few digits, and excuse too much.
      const double moved =
          sum_over({0, problem_.rows()}, [&](Index i) { return std::abs(move[i]); });
      if (!(problem_.communicator().sum(moved) <= total_)) return Progress::stalled;
    }
  }

  /// One row past its slope makes all shrink. So such rows are fixed at the slope, and the others
  /// take their part.
  bool fix_overshooting() {
    bool found = false;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double inside =
          slopes_.times(problem_.sign(i) * problem_.weight(i)).nearest(lambda_[i]);
      if (!(std::abs(lambda_[i] - inside) >
            overshoot_share * request_.tolerance * std::abs(inside)))
        continue;
      first_[i] = inside;
      is_fixed_[i] = found = true;
    }
    return problem_.communicator().any(found);
  }

  bool drop_vanishing() {
    if (slopes_.lower != 0) return false;
    bool found = false;
    for (Index i = 0; i < problem_.rows(); ++i) {
      if (first_[i] == 0 || !(lambda_[i] / first_[i] < vanishing_share)) continue;
      first_[i] = 0;
      found = true;
    }
    return problem_.communicator().any(found);
  }

  /// The largest factor that brings every multiplier into its box, with a margin for their
  /// rounding.
  [[nodiscard]] double shrinkage() const {
    double factor = 1;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double u = slope(i);
      if (u != slopes_.nearest(u)) factor = std::min(factor, slopes_.nearest(u) / u);
    }
    for (Index j = 0; penalty_.l2 == 0 && j < problem_.columns(); ++j) {
      if (problem_.has_penalty(j))
        factor = std::min(factor, penalty_.l1 / (std::abs(leftover_.high[j]) +
                                                 long_sum_rounding * leftover_.terms[j]));
    }
    return problem_.communicator().min(factor) * (1 - (correction_rounds + 4) * ulp);
  }

  /// sum_i lambda_i r_i - loss_i*(lambda_i) + sum_j s_j y_j - penalty*(s_j), for s = B' lambda.
  [[nodiscard]] double dual_value(double factor) const {
    DoubleDouble total;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double u = factor * slope(i);
      if (u != 0)
        total = total + DoubleDouble{problem_.weight(i) *
                                     (u * request_.residuals.x[i] - problem_.loss().conjugate(u))};
    }
    for (Index j = problem_.counted().begin; j < problem_.counted().end; ++j) {
      const double s = factor * leftover_.high[j];
      const double y = request_.y[j].high;
      const double noise = long_sum_rounding * leftover_.terms[j];
      total = total + DoubleDouble{problem_.has_penalty(j)
                                       ? s * y - penalty_.conjugate(std::abs(s) + noise) -
                                             noise * std::abs(y)
                                       : -(std::abs(s) + noise) * std::abs(y)};
    }
    const double value = problem_.communicator().sum(total.high);
    return value > 0 ? value : 0;
  }

  const GivenProblem& problem_;
  const BoundRequest& request_;
  functions::Interval slopes_;
  double share_;
  std::vector<double> typical_ = problem_.gather(problem_.view().model.given.typical_cells);
  Penalty penalty_{problem_.view().model.l1, problem_.view().model.l2};
  bool has_boxes_;
  bool needs_solver_ = false;  ///< Whether any column but the ones is free.
  Array<double> first_;
  std::vector<bool> is_fixed_ = std::vector<bool>(first_.size(), false);
  Array<double> lambda_;
  Array<double> rooms_;  ///< W
  double total_ = 0;     ///< The sum of the multipliers' sizes.
  kernels::PreciseSums leftover_;
};

}  // namespace

LowerBound corrected_lower_bound(const GivenProblem& problem, const BoundRequest& request) {
  const RegressionForm& model = problem.view().model;
  const bool has_solver = problem.view().whole != nullptr;
  LowerBound bound =
      Correction(problem, request, has_solver && model.l1 > 0 && model.l2 == 0).bound();
  if (!has_solver || model.l2 == 0 || bound.value >= (1 - request.tolerance) * request.objective)
    return bound;
  // Beside a huge cell, the rounding of lambda alone can be more than l2 absorbs.
  LowerBound boxed = Correction(problem, request, true).bound();
  return boxed.value > bound.value ? std::move(boxed) : std::move(bound);
}

}  // namespace cleave::regression
