#pragma once

#include "models/regression/check/lower_bound.hpp"

namespace cleave::regression {

/// Collective. `prove_lower_bound` for any number of columns, by removing the leftover e = B'
/// lambda itself.
///
/// With W a weight for each row, larger where its multiplier has more room, lambda <- lambda - W B
/// z for z = (B' W B)^-1 e on the unpenalised columns. A NormalSolver only proposes z. The new
/// leftover is summed in 32 digits on the data as given, so no fault of that solver can prove
/// anything. Rounds go on until each e_j is below 2e-16 times the tolerance times its terms, and
/// lambda is then shrunk into its box.
///
/// What is left could matter only to a fit whose terms are so large that their rounding to doubles
/// would exceed the whole objective.
[[nodiscard]] LowerBound corrected_lower_bound(const GivenProblem& problem,
                                               const BoundRequest& request);

}  // namespace cleave::regression
