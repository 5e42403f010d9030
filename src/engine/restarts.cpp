#include "engine/restarts.hpp"

#include <array>
#include <cmath>

namespace cleave {
namespace {

// Shares of a run's first step. Both are PDLP's.
constexpr double sufficient_decay = 0.2;  ///< Below it, the run ends.
constexpr double necessary_decay = 0.8;   ///< Below it, the run ends once the step grows.

// How far one run's evidence may lie from the present weight, as a factor.
constexpr double measured_reach = 1e4;
constexpr double one_sided_reach = 1e1;
/// The steps are a weight and its reciprocal, and their squares must stay finite.
constexpr double largest_weight = 1e100;

}  // namespace

bool RestartRule::is_due(Index run_length, Index iterations) const {
  if (run_length == 0 || !longest_share_) return false;
  if (run_length + 1 >= *longest_share_ * static_cast<double>(iterations + 1)) return true;
  return last_ < square(sufficient_decay) * first_ ||
         (last_ < square(necessary_decay) * first_ && last_ > before_last_);
}

void RestartRule::observe(Index run_length, double movement) {
  if (run_length == 1) first_ = movement;
  before_last_ = last_;
  last_ = movement;
}

double rebalanced_primal_weight(const ScaledProblem& scaled, const Scheme& scheme, double bias) {
  std::array<double, 2> squares = scheme.squared_distances();
  scaled.form.communicator().sum_each(squares);
  const double ratio = bias * std::sqrt(squares[1] / squares[0]);
  const double primal_weight = scheme.primal_weight();
  if (std::isnan(ratio)) return primal_weight;
  // If only one of the two has moved, the ratio gives no more than the direction.
  const double reach = ratio > 0 && std::isfinite(ratio) ? measured_reach : one_sided_reach;
  return std::clamp(primal_weight * std::sqrt(std::clamp(ratio / primal_weight, 1 / reach, reach)),
                    1 / largest_weight, largest_weight);
}

}  // namespace cleave
