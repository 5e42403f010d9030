#pragma once

#include "models/regression/finish/step_budget.hpp"
#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

struct BarrierSettings {
  std::vector<bool> in_use;  ///< By column. The others' coefficients stay at 0.
  double tolerance = 1e-6;
  /// A classifier's margins are drawn towards this many times their row's size. Without that, a
  /// barrier would push separable rows out for ever. A regression's residuals are expected within
  /// as many times their typical size.
  double reach = 1e2;
  /// Whether a classifier's multipliers that vanish with mu are set to 0. That helps the proof
  /// where rows are separable, and hinders it where a huge cell only just binds.
  bool drops_vanishing_multipliers = false;
};

struct BarrierSolution {
  Coefficients y;        ///< Rounded for the user, with exact zeros under an l1 penalty.
  Array<double> lambda;  ///< For this rank's rows.
  bool converged = false;
  /// For a classifier: Newton's step if no margin were held. Separable rows move far along it.
  Coefficients drift;
};

/// Collective. Solves a regression from y = 0, slowly but at any scales.
///
/// Each term is smoothed by a logarithmic barrier on its multiplier, with the parameter mu (see
/// LossFormulas::smoothed). Newton's method follows the minimiser as mu falls, and the duality gap
/// there is about mu for each term (Nesterov and Nemirovskii, 1994). Residuals, gradients and the
/// coefficients have 32 digits, and a line search on a log scale makes up for what a quadratic
/// model misses.
[[nodiscard]] BarrierSolution follow_barrier_path(const GivenProblem& problem,
                                                  BarrierSettings settings,
                                                  const StepBudget& budget);

}  // namespace cleave::regression
