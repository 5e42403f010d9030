#pragma once

#include <optional>

#include "cleave/result.hpp"
#include "models/regression/finish/kinked/complementarity_pairs.hpp"
#include "models/regression/finish/kinked/working_problem.hpp"
#include "models/regression/finish/step_budget.hpp"
#include "state/archive.hpp"

namespace cleave::regression {

struct WorkingSolution {
  std::vector<double> y;            ///< With exact zeros under an l1 penalty.
  Array<double> lambda;             ///< For this rank's rows.
  std::vector<double> subgradient;  ///< Of the penalty at y, which B' lambda + bt_lambda equals.
  bool converged = false;
};

/// Mehrotra's predictor-corrector method (1992) on a WorkingProblem. Every call but the getters is
/// collective.
///
/// Each row has a pair of ComplementarityPairs, and so has each column under l1, with the residual
/// -y_j. With A the design and those unit rows, and D the pairs' weights, a step factorises A' D A
/// + l2 once, and solves twice:
///
///   1. the predictor aims at mu = 0, and shows by what factor f the products could fall;
///   2. the corrector aims at f^3 mu, and makes up for the products that the predictor's linear
///   model left out.
class InteriorPoint {
 public:
  /// `solver` is for the problem's design on these columns. All three must outlive this. It ends
  /// when the relative gap is `gap_goal`, or with 0 at the level of rounding.
  InteriorPoint(const WorkingProblem& problem, const Space& columns, linalg::NormalSolver& solver,
                std::vector<double> y, double gap_goal);

  /// Empty if the budget ran out.
  [[nodiscard]] std::optional<WorkingSolution> run(const StepBudget& budget);

  [[nodiscard]] const std::vector<double>& y() const { return y_; }
  /// An estimate, and only with a goal for the gap.
  [[nodiscard]] const Quality& quality() const { return quality_; }
  /// Between two steps, for a problem that has all of the engine's rows and columns.
  void archive(Archive& archive);

 private:
  [[nodiscard]] bool goes_on() const;
  void start();
  void take_step();
  /// Solves (A' D A + l2) dy = the imbalance. Returns dy, and sets `change_` to that of lambda.
  std::vector<double> find_direction(double accuracy);
  /// This share of the way to the boundary, and no more than Newton's own step.
  [[nodiscard]] ComplementarityPairs::Lengths longest_steps(double share) const;
  void leap(ConstSpan direction);
  WorkingSolution conclude();
  void mend_multiplier(Array<double>& lambda);

  /// change = A y
  void apply(ConstSpan y);
  /// change = the residuals at y
  void set_residuals();
  /// A' lambda + bt_lambda - l2 y, which is 0 at the solution.
  [[nodiscard]] std::vector<double> imbalance(ConstSpan lambda) const;
  [[nodiscard]] double infeasibility(ConstSpan lambda) const;
  void factorise(ConstSpan weights, double ridge);
  [[nodiscard]] double objective() const;
  [[nodiscard]] double total_residual() const;
  [[nodiscard]] bool has_run_off() const;

  const WorkingProblem& problem_;
  const Space& columns_;
  const Communicator& communicator_;
  linalg::NormalSolver& solver_;
  double gap_goal_;
  Index rows_;
  /// The column of each pair after the rows. A rank has those that it counts.
  std::vector<Index> penalised_;
  Array<double> all_lowest_;  ///< The slopes of all pairs, if there are such columns.
  Array<double> all_highest_;
  ComplementarityPairs pairs_;
  double product_count_;
  bool is_linear_;
  bool is_penalised_;
  std::vector<double> y_;
  Array<double> change_;                          ///< Scratch with a number for each pair.
  ComplementarityPairs::Lengths blocking_rates_;  ///< Along the last direction.

  double mu_ = 0;        ///< The mean product.
  double first_mu_ = 0;  ///< What mu would be at the start, but for outliers.
  double least_mu_ = 0;  ///< At the last step that made progress.
  /// Below 1 if the objective is so small that mu must fall that much further.
  double depth_ = 1;
  double first_residual_ = 0;
  int short_steps_ = 0;
  int idle_steps_ = 0;
  Quality quality_;
};

/// Collective. The same to the level of rounding, for a problem whose columns are all shared, with
/// the solver that is estimated to be fastest.
[[nodiscard]] std::optional<WorkingSolution> solve_by_interior_point(
    const Communicator& communicator, const WorkingProblem& problem, std::vector<double> y,
    const StepBudget& budget);

}  // namespace cleave::regression
