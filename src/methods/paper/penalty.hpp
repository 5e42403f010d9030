#pragma once

#include "cleave/options.hpp"
#include "state/archive.hpp"

namespace cleave {

/// What the paper's schemes take from the options and the problem.
struct SchemeSettings {
  Schedule schedule = Schedule::v1;
  FinalStep final_step = FinalStep::proximal;
  /// The largest rho0 that strong convexity allows: mu / (4 |B|^2).
  double safe_rho0 = 0;
};

/// tau_k and rho_k through one run. In every scheme tau_0 = 1, rho_k = rho_(k-1) / (1 - tau_k), and
/// the multiplier's step is eta_k = rho_k tau_k / 2.
class Penalty {
 public:
  Penalty(const SchemeSettings& settings, bool strongly_convex)
      : settings_(settings), strongly_convex_(strongly_convex) {}

  [[nodiscard]] double tau() const { return tau_; }
  [[nodiscard]] double rho() const { return rho_; }
  [[nodiscard]] double eta() const { return rho_ * tau_ / 2; }

  /// Goes back to k = 0. The first run takes the primal weight as its rho0.
  void begin_run(double primal_weight);
  void advance();
  void archive(Archive& archive) { archive.scalars("penalty", k_, tau_, rho_); }

 private:
  SchemeSettings settings_;
  bool strongly_convex_;
  Index k_ = 0;
  double tau_ = 1;
  double rho_ = 1;
};

}  // namespace cleave
