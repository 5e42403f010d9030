#pragma once

#include <optional>

#include "methods/scheme.hpp"

namespace cleave {

/// Says when a run should end, by the rule of PDLP (Applegate et al., 2021) as cuPDLPx applies it
/// to Halpern's iteration: the length of the step, |T(w) - w|, stands for the error.
class RestartRule {
 public:
  /// A run ends at the latest when it is this share of all iterations so far. With none, it never
  /// ends.
  explicit RestartRule(std::optional<double> longest_share) : longest_share_(longest_share) {}

  /// Whether the next iteration should be the last of its run.
  [[nodiscard]] bool is_due(Index run_length, Index iterations) const;
  /// Notes the squared length of the step that made the run this long; 0 if it is not measured.
  void observe(Index run_length, double movement);

  void archive(Archive& archive) { archive.scalars("restarts", first_, before_last_, last_); }

 private:
  std::optional<double> longest_share_;
  double first_ = 0;
  double before_last_ = 0;
  double last_ = 0;
};

/// Collective. The weight for the next run: moved, on a log scale, half-way to `bias` times the
/// ratio of the distances that lambda and y have gone in this one.
[[nodiscard]] double rebalanced_primal_weight(const ScaledProblem& scaled, const Scheme& scheme,
                                              double bias);

}  // namespace cleave
