#pragma once

#include <memory>

#include "engine/convergence_check.hpp"
#include "models/regression/check/proof.hpp"

namespace cleave::regression {

/// The check of a regression, min g(y) + h(c - B y). Every call but the getters is collective.
///
/// Every y is feasible, so its objective is an upper bound on the optimum. Any lambda for which
/// both conjugates are finite gives a lower bound, by weak duality:
///
///     c.lambda - h*(lambda) - g*(B' lambda).
///
/// A point is `optimal` only when the two lie within the tolerance, which is shown in three steps:
///
///   1. DualProjection makes lambda feasible, and the gap is estimated in doubles.
///   2. If that is small enough, RoundingRisk bounds what rounding can have done to it. On ordinary
///      data the gap plus that risk is still within the tolerance, and that is the proof.
///   3. Otherwise Proof forms both bounds again, in 32 digits and on the data as given.
///
/// A candidate of the barrier finish, or of a fit that is solved whole, goes straight to step 3.
class RegressionCheck : public ConvergenceCheck {
 public:
  /// `assess`, for a point from a finish, which is taken as it is.
  virtual Assessment confirm(Candidate candidate, Index iterations) = 0;

  [[nodiscard]] virtual const RegressionView& view() const = 0;
  [[nodiscard]] virtual Proof& proof() = 0;
};

[[nodiscard]] std::unique_ptr<RegressionCheck> make_duality_gap_check(
    const ScaledProblem& scaled, const RegressionForm& regression, CheckSettings settings);

}  // namespace cleave::regression
