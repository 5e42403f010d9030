#pragma once

#include <memory>

#include "models/regression/regression_form.hpp"
#include "models/regression/shards/shard_metric.hpp"

namespace cleave::consensus {

/// One rank's rows of a regression, and the metric of their constraint.
struct Shard {
  const RegressionForm& model;
  ConstSpan c;
  ConstSpan weights;
  ShardMetric metric;
};

/// A shard's copy of the coefficients, with its rows' multipliers and s = B' lambda.
struct LocalPoint {
  Array<double> x;
  Span lambda;
  Array<double> s;
};

/// Minimises loss(c - B x) + rho |x - centre|^2 / 2 in the shard's metric. Not collective.
///
/// It starts from the last round's point, and cuts the error that the new centre has caused by a
/// fixed factor, so its accuracy grows as the rounds converge.
class LocalSolver {
 public:
  virtual ~LocalSolver() = default;
  /// `round` seeds any random choice.
  virtual void solve(ConstSpan centre, double rho, Index round, LocalPoint& point) = 0;
};

/// For a smooth loss: quasi-Newton steps of one pass each.
[[nodiscard]] std::unique_ptr<LocalSolver> make_primal_descent(const Shard& shard);

/// For any loss: exact steps on one row's multiplier at a time. Make a new one for a new metric.
[[nodiscard]] std::unique_ptr<LocalSolver> make_dual_ascent(const Shard& shard);

}  // namespace cleave::consensus
