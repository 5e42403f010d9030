#include "engine/restarts.hpp"

#include <array>
#include <cmath>

namespace cleave {

bool RestartRule::is_due(Index run_length, Index iterations) const {
  if (run_length == 0) return false;
  if (run_length + 1 >= longest_share_ * static_cast<double>(iterations + 1)) return true;
  // The step has shrunk well, or somewhat and then begun to grow.
  return last_ < square(0.2) * first_ || (last_ < square(0.8) * first_ && last_ > before_last_);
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
  const double reach = ratio > 0 && std::isfinite(ratio) ? 1e4 : 1e1;
  return std::clamp(primal_weight * std::sqrt(std::clamp(ratio / primal_weight, 1 / reach, reach)),
                    1e-100, 1e100);
}

}  // namespace cleave
