#include "models/regression/check/lower_bound.hpp"

#include <array>
#include <cmath>

#include "kernels/scatter.hpp"
#include "models/regression/check/corrected_bound.hpp"
#include "models/regression/check/penalty.hpp"
#include "models/regression/check/redundancy.hpp"
#include "models/regression/precise/stiff_solver.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

/// H is known to a few digits only, so theta is taken to be this much larger.
constexpr double theta_margin = 2;
/// The error of a double-double sum, as a share of its terms.
constexpr double precise_rounding = 1e-30;
constexpr Resolution rotation_resolution = {.least_part = 1e-22, .largest_remainder = 1e-20};
/// A multiplier that would have to fall by this share of its room is taken to be on its way to 0.
constexpr double blocking_fall = 0.1;
/// About a second of rotations. Past it the finish's own solves would be cheaper than the proof.
constexpr double proof_rotation_limit = 2e9;

/// A sample of this size nearly always has the room that is needed, and spares a pass with H.
constexpr Index proof_rows_per_column = 30;
constexpr Index least_proof_sample = 3000;

/// The part of `guess` within which a multiplier can move at a cost of at most `budget`. The cost
/// is convex and 0 at 0, so it falls at least in proportion.
template <class CostOfMove>
double affordable_room(double guess, double budget, const CostOfMove& cost_of) {
  if (!(guess > 0)) return 0;
  const double cost = std::max(cost_of(guess), cost_of(-guess));
  return cost <= budget ? guess : guess * (budget / cost);
}

double room_of(const Penalty& penalty, double sigma, double y, double budget) {
  const double guess = std::max(penalty.l1 - std::abs(sigma), 0.0) + std::sqrt(budget * penalty.l2);
  return affordable_room(guess, budget, [&](double move) {
    return penalty.conjugate(sigma + move) - penalty.conjugate(sigma) - move * y;
  });
}

/// The bounds from one multiplier, once it is shrunk by a share. That gives room to the multipliers
/// that lie at a slope, and costs the bound at most the same share.
class ShrunkMultiplier {
 public:
  /// Collective, as is `best_bound`.
  ShrunkMultiplier(const GivenProblem& problem, const BoundRequest& request,
                   const std::vector<bool>& is_left_out, double share)
      : problem_(problem),
        request_(request),
        is_left_out_(is_left_out),
        penalty_{problem.view().model.l1, problem.view().model.l2},
        factor_(1 - share),
        kappa_(request.tolerance * request.objective / (4 * std::sqrt(problem.term_count()))),
        lambda_(shrunk(request.lambda)),
        s_(problem.multiply_transposed(lambda_)),
        of_rows_(dual_value_of_rows()),
        widest_room_(widest_room()) {}

  /// This rank's rows that spoiled the last try, and are better left out. Rows that are being
  /// separated by class are such: no feasible multiplier has them above 0.
  [[nodiscard]] const std::vector<Index>& blocking_rows() const { return blocking_rows_; }

  /// Whether H was too large, or too ill-conditioned for its size, to be factorised.
  [[nodiscard]] bool lacks_factor() const { return lacks_factor_; }

  [[nodiscard]] double best_bound() {
    const double enough = (1 - request_.tolerance) * request_.objective;
    double best = bound_with(false);
    // Beside a large column, the rounding of s can dwarf a small penalty.
    if (best < enough && problem_.view().model.is_penalised())
      best = std::max(best, bound_with(true));
    return best;
  }

 private:
  /// The penalty's multipliers, and what follows from them.
  struct ColumnSide {
    kernels::PreciseSums leftover;
    std::vector<double> rooms;
    double dual_value = 0;  ///< Of all terms.
  };

  [[nodiscard]] Array<double> shrunk(ConstSpan given) const {
    const functions::Interval slopes = problem_.loss().slopes();
    Array<double> lambda(problem_.rows());
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double scale = problem_.sign(i) * problem_.weight(i);
      lambda[i] = is_left_out_[i] ? 0 : factor_ * slopes.times(scale).nearest(given[i]);
    }
    return lambda;
  }

  /// Whether all terms of this value together would be a quarter of the tolerance.
  [[nodiscard]] bool is_negligible(double value) const {
    return value <= kappa_ / std::sqrt(problem_.term_count());
  }

  /// The multiplier of a row's loss for a weight of 1.
  [[nodiscard]] double slope(Index row) const {
    return problem_.sign(row) * lambda_[row] / problem_.weight(row);
  }

  [[nodiscard]] double dual_value_of_rows() const {
    const LossFormulas& loss = problem_.loss();
    DoubleDouble total;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double u = slope(i);
      if (u != 0)
        total = total + DoubleDouble{problem_.weight(i) *
                                     (u * request_.residuals.x[i] - loss.conjugate(u))};
    }
    return problem_.communicator().sum(total.high);
  }

  /// A room far beyond all multipliers gains nothing, and would only make H stiff.
  [[nodiscard]] double widest_room() const {
    constexpr double far = 1e6;
    return far * problem_.communicator().sum(
                     sum_over({0, problem_.rows()}, [&](Index i) { return std::abs(lambda_[i]); }));
  }

  [[nodiscard]] double row_room(Index row) const {
    if (is_left_out_[row]) return 0;
    const LossFormulas& loss = problem_.loss();
    const functions::Interval slopes = loss.slopes();
    const double u = slope(row);
    const double x = request_.residuals.x[row];
    const double budget = kappa_ / problem_.weight(row);
    const double guess = std::min(
        {u - slopes.lower, slopes.upper - u,
         problem_.view().model.is_smooth ? std::sqrt(budget) : infinity,
         widest_room_ / problem_.weight(row),
         budget / (std::numeric_limits<double>::epsilon() * request_.residuals.terms[row])});
    return problem_.weight(row) * affordable_room(guess, budget, [&](double move) {
             return loss.conjugate(slopes.nearest(u + move)) - loss.conjugate(u) - move * x;
           });
  }

  /// The rooms of one row in every `stride`, and of all rows that lie on a kink.
  [[nodiscard]] Array<double> row_rooms(Index stride) const {
    const Index first = problem_.view().model.given.first_row;
    const bool has_kinks = !problem_.view().model.is_smooth;
    Array<double> rooms(problem_.rows(), 0.0);
    for (Index i = 0; i < problem_.rows(); ++i) {
      const bool is_on_kink = has_kinks && std::abs(request_.residuals.x[i]) <
                                               request_.tolerance * request_.residuals.terms[i];
      if (is_on_kink || scatter(first + i) * static_cast<double>(stride) < 1)
        rooms[i] = row_room(i);
    }
    return rooms;
  }

  [[nodiscard]] ColumnSide column_side(bool takes_subgradient) const {
    ColumnSide side{s_, std::vector<double>(problem_.columns(), 0.0)};
    const bool is_penalised = problem_.view().model.is_penalised();
    for (Index j = 0; is_penalised && j < problem_.feature_count(); ++j) {
      const double y = request_.y[j].high;
      const double most = penalty_.l2 > 0 ? infinity : factor_ * penalty_.l1;
      double sigma = std::clamp(s_.high[j], -most, most);
      if (takes_subgradient) {
        sigma = factor_ * penalty_.nearest_subgradient(y, s_.high[j] / factor_);
        // A penalty that is lost in the rounding of s is best left out.
        if (is_negligible(penalty_.value(y)) && std::abs(s_.high[j] - sigma) > penalty_.l1 / 2)
          sigma = 0;
      }
      side.leftover.set(j, s_[j] - DoubleDouble{sigma});
      side.leftover.terms[j] += std::abs(sigma);
      side.rooms[j] = room_of(penalty_, sigma, y, kappa_);
      side.dual_value += sigma * y - penalty_.conjugate(sigma);
    }
    side.dual_value += of_rows_;
    problem_.communicator().broadcast(side.dual_value);
    return side;
  }

  [[nodiscard]] double bound_with(bool takes_subgradient) {
    const ColumnSide side = column_side(takes_subgradient);
    if (!(side.dual_value > 0)) return 0;
    const Index sample_size = proof_rows_per_column * problem_.columns() + least_proof_sample;
    const Index stride = std::max<Index>(problem_.view().total_rows / sample_size, 1);
    const bool can_factorise = problem_.columns() <= largest_gram_order;
    if (problem_.view().model.is_penalised()) {
      const double bound = bound_for(side, theta_by_columns(side, row_rooms(1)));
      if (bound > 0) return bound;
    }
    if (can_factorise && stride > 1) {
      const double bound = bound_by_factor(side, row_rooms(stride), false).value_or(0);
      if (bound > 0) return bound;
    }
    const std::optional<double> bound =
        can_factorise ? bound_by_factor(side, row_rooms(1), true) : std::nullopt;
    lacks_factor_ = !bound;
    return bound.value_or(0);
  }

  [[nodiscard]] double bound_for(const ColumnSide& side, double theta) const {
    const double cost = kappa_ * theta_margin * theta * std::sqrt(problem_.term_count());
    return theta_margin * theta <= 1 ? std::max(side.dual_value - cost, 0.0) : 0;
  }

  /// A theta with no factor, for features that all have a penalty. The rows move in proportion to
  /// their rooms until the intercept's leftover is gone, and the penalty takes the rest.
  [[nodiscard]] double theta_by_columns(const ColumnSide& side, Array<double> rooms) const {
    kernels::PreciseSums moves(problem_.columns());
    double share = 0;
    if (problem_.has_ones() && side.leftover.high.back() != 0) {
      moves = problem_.multiply_transposed(rooms);
      share = side.leftover.high.back() / moves.high.back();
    }
    double squares = static_cast<double>(problem_.view().total_rows) * square(share);
    for (Index j = 0; j < problem_.feature_count(); ++j) {
      const double rest = std::abs(side.leftover.high[j]) + std::abs(share * moves.high[j]) +
                          precise_rounding * side.leftover.terms[j];
      if (rest != 0) squares += square(rest / side.rooms[j]);
    }
    problem_.communicator().broadcast(squares);
    return std::sqrt(squares);
  }

  /// Empty if H is too ill-conditioned for Cholesky's method, and too large for rotations.
  [[nodiscard]] std::optional<double> bound_by_factor(const ColumnSide& side, Array<double> rooms,
                                                      bool has_all_rows) {
    std::vector<double> column_weights = side.rooms;
    for (double& room : column_weights) room = square(room);
    for (double& room : rooms) room = square(room);
    StiffSolver solver(problem_, request_.in_use, has_all_rows ? proof_rotation_limit : 0);
    if (!solver.factor(rooms, column_weights)) return {};
    // If the rounding of the leftover could matter, this makes it show.
    kernels::PreciseSums leftover = side.leftover;
    bool is_unreached = false;
    for (Index j = 0; j < problem_.columns(); ++j) {
      const double noise = precise_rounding * leftover.terms[j] * (2 * scatter(j) - 1);
      leftover.set(j, leftover[j] + DoubleDouble{noise});
      is_unreached =
          is_unreached || (request_.in_use[j] && noise != 0 && !(solver.diagonal()[j] > 0));
    }
    problem_.communicator().broadcast(is_unreached);
    if (is_unreached) return 0;

    const StiffSolver::Solution solution = solver.solve(leftover);
    const double bound = bound_for(side, std::sqrt(solution.squared_length));
    if (bound == 0 && has_all_rows) find_blocking_rows(rooms, solution.x);
    const std::optional<Coefficients> blind = bound > 0 ? solver.blind_direction() : std::nullopt;
    return blind ? without_terms_moved_by(*blind, bound, has_all_rows) : bound;
  }

  /// Terms that move along a direction which the factor cannot see are left out of the problem.
  /// That can only lower its optimum, and the leftover of the others has no part in that direction.
  /// But such a row's multiplier must not have helped to balance the others.
  [[nodiscard]] double without_terms_moved_by(const Coefficients& direction, double bound,
                                              bool has_all_rows) {
    Moved moved = moved_by(problem_, direction, rotation_resolution);
    // A classifier's multiplier has no room at 0.
    std::erase_if(moved.rows, [&](Index i) { return lambda_[i] == 0 && row_room(i) == 0; });
    if (problem_.communicator().any(!moved.rows.empty())) {
      if (has_all_rows) blocking_rows_ = std::move(moved.rows);
      return 0;
    }
    double total = 0;
    for (const Index j : moved.columns) {
      if (j < problem_.feature_count()) total += penalty_.value(request_.y[j].high);
    }
    problem_.communicator().broadcast(total);
    return std::max(bound - total, 0.0);
  }

  void find_blocking_rows(ConstSpan squared_rooms, const Coefficients& z) {
    blocking_rows_.clear();
    if (!problem_.loss().is_one_sided()) return;
    const Array<double> fits = problem_.multiply(z).high;
    for (Index i = 0; i < problem_.rows(); ++i) {
      const double fall = problem_.sign(i) * std::sqrt(squared_rooms[i]) * fits[i];  // In rooms.
      const double loss = problem_.weight(i) * problem_.loss().value(request_.residuals.x[i]);
      if (fall > blocking_fall && is_negligible(loss)) blocking_rows_.push_back(i);
    }
  }

  const GivenProblem& problem_;
  const BoundRequest& request_;
  const std::vector<bool>& is_left_out_;  ///< Rows whose multipliers are held at 0.
  Penalty penalty_;
  double factor_;
  double kappa_;
  Array<double> lambda_;
  kernels::PreciseSums s_;  ///< B' lambda
  double of_rows_;
  double widest_room_;
  std::vector<Index> blocking_rows_;
  bool lacks_factor_ = false;
};

}  // namespace

LowerBound prove_lower_bound(const GivenProblem& problem, const BoundRequest& request) {
  if (problem.factors() != nullptr || problem.view().whole)
    return corrected_lower_bound(problem, request);
  // A slight shrink keeps the reported gap small, and is nearly always enough.
  constexpr double least_share = 4 * std::numeric_limits<double>::epsilon();
  constexpr int round_limit = 5;
  const double enough = (1 - request.tolerance) * request.objective;
  const auto as_asked = [&](double value) {
    return LowerBound{value, {request.lambda.begin(), request.lambda.begin() + problem.rows()}};
  };
  double best = 0;
  for (const double share : {std::min(1e-3 * request.tolerance, 1e-11), request.tolerance / 4}) {
    std::vector<bool> is_left_out(problem.rows(), false);
    for (int round = 0; round < round_limit && best < enough; ++round) {
      ShrunkMultiplier shrunk(problem, request, is_left_out, std::max(share, least_share));
      best = std::max(best, shrunk.best_bound());
      if (best < enough && shrunk.lacks_factor()) {
        LowerBound corrected = corrected_lower_bound(problem, request);
        return corrected.value > best ? std::move(corrected) : as_asked(best);
      }
      if (best >= enough || problem.communicator().all(shrunk.blocking_rows().empty())) break;
      for (const Index row : shrunk.blocking_rows()) is_left_out[row] = true;
    }
  }
  return as_asked(best);
}

}  // namespace cleave::regression
