#include "methods/paper/penalty.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {
namespace {

/// Where rho grows like k^2, the steps balance as under a primal weight of about rho0 k / 2. In the
/// middle of a run of k steps, that is rho0 k over this.
constexpr double mid_run_divisor = 4;

}  // namespace

void Penalty::begin_run(double primal_weight) {
  rho_ = primal_weight;
  if (k_ > 0 && (strongly_convex_ || settings_.schedule == Schedule::v2)) {
    // Aim for the given primal weight in the middle of a run like the last, or more if that is
    // safe.
    const double balanced =
        primal_weight / std::max(1.0, static_cast<double>(k_) / mid_run_divisor);
    rho_ = std::max(balanced, strongly_convex_ ? std::min(primal_weight, settings_.safe_rho0) : 0);
  }
  k_ = 0;
  tau_ = 1;
}

void Penalty::advance() {
  const auto k = static_cast<double>(++k_);
  if (strongly_convex_) {
    // The root of tau+^2 = (1 - tau+) tau^2
    tau_ = tau_ / 2 * (std::sqrt(tau_ * tau_ + 4) - tau_);
  } else {
    tau_ = settings_.schedule == Schedule::v1 ? 1 / (k + 1) : 2 / (k + 2);
  }
  rho_ /= 1 - tau_;
}

}  // namespace cleave
