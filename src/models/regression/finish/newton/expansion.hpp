#pragma once

#include "models/regression/view.hpp"

namespace cleave::regression {

/// A smooth regression around a point, from one pass over the data. Every call is collective.
class Expansion {
 public:
  Expansion(const RegressionView& view, double tolerance);

  void take(ConstSpan y);

  [[nodiscard]] ConstSpan y() const { return at_.point.y.read(); }
  [[nodiscard]] ConstSpan residuals() const { return at_.point.v.read(); }
  [[nodiscard]] ConstSpan slopes() const { return at_.point.lambda.read(); }
  [[nodiscard]] ConstSpan curvatures() const { return curvatures_; }
  /// B' slopes, which is minus the gradient of the loss.
  [[nodiscard]] ConstSpan negative_gradient() const { return at_.s; }
  [[nodiscard]] double objective() const { return objective_; }
  /// For a weight of 1.
  [[nodiscard]] double mean_curvature() const { return mean_curvature_; }

  /// The slope here of the objective, along the move from one point to another. The l1 penalty
  /// counts as straight between them.
  [[nodiscard]] double slope_along(ConstSpan from, ConstSpan to) const;
  /// Roughly the duality gap that the check would find.
  [[nodiscard]] double estimated_gap() const;

  /// The point, for the check. Slopes up to `negligible` in size become 0, which takes a pass.
  [[nodiscard]] Candidate release(double negligible) &&;

 private:
  /// The negative gradient, moved by no more than its rounding error towards the penalty's
  /// subgradient. Beside a large column that error can dwarf a small penalty.
  [[nodiscard]] Array<double> settled_negative_gradient() const;

  const RegressionView* view_;
  double tolerance_;
  Candidate at_;
  Array<double> curvatures_;
  double objective_ = infinity;
  double mean_curvature_ = 0;
  double noise_ = 0;  ///< The rounding error of the gradient, on a column of length 1.
};

/// sum_j l1_j (|to_j| - |from_j|) over this rank's counted columns, without cancellation.
[[nodiscard]] double l1_change(const RegressionView& view, ConstSpan from, ConstSpan to);

}  // namespace cleave::regression
