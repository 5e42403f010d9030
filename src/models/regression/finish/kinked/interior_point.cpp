#include "models/regression/finish/kinked/interior_point.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "kernels/spans.hpp"
#include "linalg/normal_solver.hpp"
#include "models/regression/finish/kinked/complementarity_pairs.hpp"

namespace cleave::regression {
namespace {

std::vector<Index> penalised_columns(const Communicator& communicator,
                                     const WorkingProblem& problem) {
  std::vector<Index> columns;
  for (Index j = 0; communicator.is_root() && j < std::ssize(problem.l1); ++j) {
    if (problem.l1[j] > 0) columns.push_back(j);
  }
  return columns;
}

ComplementarityPairs make_pairs(const WorkingProblem& problem,
                                const std::vector<Index>& penalised) {
  const auto slopes = [&](Array<double> of_rows, double sign) {
    for (const Index j : penalised) of_rows.push_back(sign * problem.l1[j]);
    return of_rows;
  };
  return {slopes(problem.lowest, -1), slopes(problem.highest, 1)};
}

std::unique_ptr<linalg::NormalSolver> make_solver(const WorkingProblem& problem,
                                                  const Space& columns) {
  const linalg::NormalSystem system{problem.design, columns, problem.squares,
                                    problem.whitener ? &*problem.whitener : nullptr};
  return linalg::choose_back_end(system).make(system);
}

// There is a kink for each row, and after them, on rank 0, one with the residual -y_j for each
// column under l1. Below, A is the design with those unit rows.
class InteriorPoint {
 public:
  InteriorPoint(const Communicator& communicator, const WorkingProblem& problem,
                std::vector<double> y)
      : communicator_(communicator),
        problem_(problem),
        rows_(problem.design.rows()),
        penalised_(penalised_columns(communicator, problem)),
        pairs_(make_pairs(problem, penalised_)),
        product_count_(2 * static_cast<double>(communicator.sum(pairs_.size()))),
        is_linear_(sum(problem.l2) == 0),
        columns_(communicator, problem.design.columns(), 0),
        solver_(make_solver(problem, columns_)),
        y_(std::move(y)),
        change_(pairs_.size()) {}

  std::optional<WorkingSolution> run(const StepBudget& budget) && {
    start();
    double least_mu = mu_;
    // Rounding stops the progress at the very end; before that, only rows that cannot hold y do.
    const int early_patience = problem_.leaves_rows_out ? 30 : 200;
    const auto patience = [&] { return least_mu < 1e-9 * depth_ * first_mu_ ? 3 : early_patience; };
    for (int idle = 0; mu_ > 1e-15 * depth_ * first_mu_ && idle < patience() && !has_run_off();
         ++idle) {
      if (!budget()) return {};
      take_step();
      if (mu_ < 1e-6 * first_mu_) measure_depth();
      if (mu_ < 0.7 * least_mu) {
        least_mu = mu_;
        idle = -1;
      }
    }
    return std::move(*this).conclude();
  }

 private:
  /// change = A y
  void apply(ConstSpan y) {
    std::ranges::fill(change_, 0);
    problem_.design.apply(y, Span(change_).first(rows_));
    for (std::size_t k = 0; k < penalised_.size(); ++k) change_[rows_ + k] = y[penalised_[k]];
  }

  /// This rank's share of A' lambda + pull - l2 y, which is 0 at the solution.
  [[nodiscard]] std::vector<double> imbalance(ConstSpan lambda) const {
    std::vector<double> share(y_.size(), 0.0);
    problem_.design.adjoint(lambda.first(rows_), share);
    for (std::size_t k = 0; k < penalised_.size(); ++k) share[penalised_[k]] += lambda[rows_ + k];
    for (std::size_t j = 0; communicator_.is_root() && j < y_.size(); ++j) {
      share[j] += problem_.bt_lambda[j] - problem_.l2[j] * y_[j];
    }
    return share;
  }

  void factorise(ConstSpan weights, double ridge) {
    std::vector<double> column_weights = problem_.l2;
    for (std::size_t k = 0; k < penalised_.size(); ++k)
      column_weights[penalised_[k]] += weights[rows_ + k];
    solver_->factor(weights.first(rows_), column_weights, ridge);
  }

  /// For a right side of which each rank has a share.
  void solve(Span share) {
    columns_.sum_shared(share);
    solver_->solve(share, 1e-10);
  }

  /// change = the residuals at y
  void set_residuals() {
    apply(y_);
    for (Index i = 0; i < pairs_.size(); ++i)
      change_[i] = (i < rows_ ? problem_.target[i] : 0) - change_[i];
  }

  void start() {
    set_residuals();
    const auto mean_loss = [&](double cap) {
      const double total = sum_over({0, rows_}, [&](Index i) {
        // A hinge's flat side says nothing of the scale.
        const double own = change_[i] > 0 ? problem_.highest[i] : -problem_.lowest[i];
        const double slope = own > 0 ? own : pairs_.width(i) / 2;
        return slope *
               std::clamp(std::abs(change_[i]), 1e-9 * problem_.spread, cap * problem_.spread);
      });
      return communicator_.sum(total) / static_cast<double>(communicator_.sum(rows_));
    };
    // Large residuals may mean a long way to go, but must not loosen the accuracy at the end.
    mu_ = 5 * mean_loss(1e5);
    first_mu_ = 2 * mean_loss(3);
    pairs_.centre(change_, mu_);
    first_residual_ = total_residual();
  }

  [[nodiscard]] double total_residual() const {
    return communicator_.sum(sum_over({0, rows_}, [&](Index i) {
      return std::min(std::abs(pairs_.residual(i)), 1e3 * problem_.spread);
    }));
  }

  /// Once the fit has left the working rows far behind, the rows that were left out no longer pull
  /// as the problem assumes.
  [[nodiscard]] bool has_run_off() const {
    return problem_.leaves_rows_out && total_residual() > 4 * first_residual_;
  }

  /// Where a slight penalty is nearly all of the objective, the gap must fall that much further.
  void measure_depth() {
    double penalty = 0;
    for (std::size_t j = 0; j < y_.size(); ++j)
      penalty += problem_.l1[j] * std::abs(y_[j]) + problem_.l2[j] * square(y_[j]) / 2;
    const double loss = communicator_.sum(sum_over({0, rows_}, [&](Index i) {
      return std::max(problem_.lowest[i] * pairs_.residual(i),
                      problem_.highest[i] * pairs_.residual(i));
    }));
    const bool is_penalised = !is_linear_ || sum(problem_.l1) > 0;
    if (is_penalised)
      depth_ = communicator_.max(
          std::clamp(1e3 * (loss + penalty) / (product_count_ * first_mu_), 1e-15, 1.0));
  }

  void take_step() {
    // The ridge holds y along directions that no working row does. It fades, since it also keeps
    // the multiplier from being feasible.
    factorise(pairs_.predict(),
              1e-6 * std::clamp(mu_ / first_mu_, 1e-9 * depth_, 1.0) / problem_.spread);
    find_direction();
    const ComplementarityPairs::Lengths predicted = longest_steps(1);
    const double fall =
        communicator_.sum(pairs_.products_after(change_, predicted)) / product_count_ / mu_;
    // A predictor that is blocked early says little about the products that it left out.
    const double trust = std::min(1.0, 3 * std::min(predicted.primal, predicted.dual));
    pairs_.correct(change_, mu_ * std::pow(std::min(fall, 1.0), 3), trust);
    const std::vector<double> y_change = find_direction();

    const ComplementarityPairs::Lengths lengths = longest_steps(0.9995);
    add_scaled(lengths.primal, y_change, y_);
    mu_ = communicator_.sum(pairs_.advance(change_, lengths)) / product_count_;
    short_steps_ = std::min(lengths.primal, lengths.dual) < 0.1 ? short_steps_ + 1 : 0;
    if (short_steps_ >= 4 && mu_ > 1e-9 * first_mu_) leap(y_change);
  }

  /// Solves (A' D A + l2) dy = the imbalance. Returns dy, and sets `change_` to that of lambda.
  std::vector<double> find_direction() {
    pairs_.multipliers_at_rest(change_);
    std::vector<double> y_change = imbalance(change_);
    solve(y_change);
    apply(y_change);
    pairs_.to_multiplier_change(change_);
    return y_change;
  }

  /// This share of the way to the boundary, and no more than Newton's own step.
  [[nodiscard]] ComplementarityPairs::Lengths longest_steps(double share) const {
    const auto [primal, dual] = pairs_.blocking_rates(change_);
    std::array<double, 2> rates = {primal, dual};
    // A quadratic term ties y to the multiplier, so then both take the same step.
    if (!is_linear_) rates.fill(std::max(primal, dual));
    communicator_.max_each(rates);
    return {share / std::max(rates[0], share), share / std::max(rates[1], share)};
  }

  /// A Newton step ends at the first kink in its way, so crossing many takes as many steps.
  /// Instead, minimise the objective as smoothed by mu along the direction, and centre all kinks
  /// there.
  void leap(ConstSpan direction) {
    apply(direction);
    const auto descent = [&](double length) {
      double slope = pairs_.central_slope(change_, length, mu_);
      for (std::size_t j = 0; communicator_.is_root() && j < y_.size(); ++j) {
        slope += direction[j] *
                 (problem_.bt_lambda[j] - problem_.l2[j] * (y_[j] + length * direction[j]));
      }
      return communicator_.sum(slope);
    };
    // Bisects on a log scale.
    double low = 1e-4;
    double high = 1e2;
    if (!(descent(low) > 0)) return;
    for (int halving = 0; halving < 9; ++halving) {
      const double middle = std::sqrt(low * high);
      (descent(middle) > 0 ? low : high) = middle;
    }
    // A large gain means that the solution is still far, and a smoother objective leads there
    // sooner.
    const double gain = low * descent(low / 2);
    mu_ = std::clamp(10 * gain / product_count_, mu_ / 2, 4 * mu_);
    add_scaled(low, direction, y_);
    set_residuals();
    pairs_.centre(change_, mu_);
    short_steps_ = 0;
  }

  WorkingSolution conclude() && {
    const bool converged = mu_ < 1e-9 * first_mu_ && !has_run_off();
    Array<double> lambda(pairs_.size());
    for (Index i = 0; i < pairs_.size(); ++i) lambda[i] = pairs_.multiplier(i);
    if (converged && is_linear_) mend_multiplier(lambda);

    const double negligible = 1e-9 * first_residual_ / product_count_ + 1e-13 * problem_.spread;
    std::vector<double> subgradient(y_.size(), 0.0);
    for (std::size_t k = 0; k < penalised_.size(); ++k) {
      // A penalty that is slight beside its column cannot say that the coefficient is 0; the fit
      // can.
      const Index j = penalised_[k];
      if (pairs_.is_active(rows_ + k, first_mu_) &&
          std::abs(y_[j]) * problem_.sizes[j] < negligible)
        y_[j] = 0;
      subgradient[j] = -lambda[rows_ + k];
    }
    for (std::size_t j = 0; j < y_.size(); ++j) subgradient[j] += problem_.l2[j] * y_[j];
    communicator_.broadcast_sequence(y_);
    communicator_.broadcast_sequence(subgradient);
    lambda.resize(rows_);
    return {std::move(y_), std::move(lambda), std::move(subgradient), converged};
  }

  [[nodiscard]] double infeasibility(ConstSpan lambda) const {
    std::vector<double> e = imbalance(lambda);
    communicator_.sum_each(e);
    return communicator_.max(std::sqrt(sum_over({0, std::ssize(e)}, [&](Index j) {
      return problem_.squares[j] > 0 ? square(e[j]) / problem_.squares[j] : 0;
    })));
  }

  /// Where y is not unique, the last steps lose sight of some directions, and the multiplier stays
  /// a little infeasible. Then the inactive ones go to their slopes, and the active ones make up
  /// for it.
  void mend_multiplier(Array<double>& lambda) {
    const double before = infeasibility(lambda);
    if (before < 1e-14 * std::sqrt(communicator_.sum(problem_.total_weight))) return;
    Array<double> mended(lambda.size());
    Array<double> weights(lambda.size());
    for (Index i = 0; i < pairs_.size(); ++i) {
      const bool is_active = pairs_.is_active(i, first_mu_);
      mended[i] = is_active ? lambda[i] : pairs_.nearer_slope(i);
      weights[i] = is_active ? pairs_.room(i) : 0;
    }
    factorise(weights, 1e-14);
    std::vector<double> shift = imbalance(mended);
    solve(shift);
    apply(shift);
    for (Index i = 0; i < pairs_.size(); ++i)
      mended[i] = pairs_.clamped(i, mended[i] - weights[i] * change_[i]);
    if (infeasibility(mended) < before) lambda = std::move(mended);
  }

  Communicator communicator_;
  const WorkingProblem& problem_;
  Index rows_;
  std::vector<Index> penalised_;  ///< The column of each kink after the rows.
  ComplementarityPairs pairs_;
  double product_count_;
  bool is_linear_;
  Space columns_;
  std::unique_ptr<linalg::NormalSolver> solver_;
  std::vector<double> y_;
  Array<double> change_;  ///< Scratch with a number for each kink.
  double mu_ = 0;
  double first_mu_ = 0;  ///< What mu would be at the start, but for outliers.
  double depth_ = 1;
  double first_residual_ = 0;
  int short_steps_ = 0;
};

}  // namespace

std::optional<WorkingSolution> solve_by_interior_point(const Communicator& communicator,
                                                       const WorkingProblem& problem,
                                                       std::vector<double> y,
                                                       const StepBudget& budget) {
  return InteriorPoint(communicator, problem, std::move(y)).run(budget);
}

}  // namespace cleave::regression
