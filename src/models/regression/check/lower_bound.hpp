#pragma once

#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

/// What a lower bound is asked for.
struct BoundRequest {
  const Coefficients& y;
  const Residuals& residuals;  ///< At y.
  double objective;            ///< At y.
  ConstSpan lambda;            ///< For this rank's rows. It need not be feasible.
  /// The columns that count. The others' coefficients are held at 0.
  const std::vector<bool>& in_use;
  double tolerance;  ///< The search for a better bound ends within this share of the objective.
};

struct LowerBound {
  double value = 0;
  /// For this rank's rows: the multiplier of the request, with any correction that was computed.
  Array<double> multiplier;
};

/// Collective. A number that the optimum cannot be below, whatever the scales of the data. It is 0
/// if the multiplier proves nothing more.
///
/// Think of the penalty as a further row for each feature, and let A hold all rows. Term k has the
/// residual r_k, the multiplier lambda_k, and a conjugate h_k*. By weak duality the optimum is at
/// least sum_k lambda_k r_k - h_k*(lambda_k), provided that A' lambda = 0. In floating point there
/// is a leftover e = A' lambda, and no size makes it negligible: it costs e.y at the unknown
/// optimum. So this shows that the leftover can be removed.
///
/// Each multiplier has a room rho_k, within which it can move at a cost to the bound of at most
/// kappa. With H = A' diag(rho^2) A, the move -rho^2 A H^-1 e removes the leftover, and its length
/// in units of the rooms is theta = sqrt(e' H^-1 e). If theta <= 1 it stays within all rooms, and
/// over N terms it costs at most kappa theta sqrt(N). Any subset of the terms will do for H.
///
/// `corrected_lower_bound` takes over for a fit that is solved whole, and where H is too large or
/// too ill-conditioned to be factorised on one rank.
[[nodiscard]] LowerBound prove_lower_bound(const GivenProblem& problem,
                                           const BoundRequest& request);

}  // namespace cleave::regression
