#pragma once

#include "models/regression/check/proof.hpp"
#include "models/regression/finish/costs.hpp"
#include "models/regression/finish/finish.hpp"

namespace cleave::regression {

/// The last resort, for data whose scales defeat the usual finish: a few tries of
/// `follow_barrier_path`. The constructor, `follow_path` and `archive` are collective.
class BarrierFinish {
 public:
  BarrierFinish(const RegressionView& view, Proof& proof, double tolerance)
      : view_(view), costs_(view), proof_(proof), tolerance_(tolerance) {}

  /// Whether the problem is small enough, and a try is left.
  [[nodiscard]] bool can_follow_path() const;
  /// Whether a try is now the best use of time, after so many iterations of the scheme.
  [[nodiscard]] bool is_due(Index iterations) const;
  void note_usual_failure() { has_usual_failed_ = true; }
  /// The scheme has failed too. Returns whether a try is left.
  bool take_over();

  [[nodiscard]] Finish::Outcome follow_path(const StepBudget& budget);
  void archive(Archive& archive);

 private:
  const RegressionView& view_;
  Costs costs_;
  Proof& proof_;
  double tolerance_;
  bool has_usual_failed_ = false;
  bool is_last_hope_ = false;
  bool has_converged_ = false;
  Index tries_ = 0;
};

}  // namespace cleave::regression
