#pragma once

#include <memory>

#include "methods/scheme.hpp"
#include "models/regression/regression_form.hpp"

namespace cleave {

/// ADMM on a regression that is split by rows, with each rank's rows as a shard. Shard i has a copy
/// x_i of y, and its constraint x_i - y = 0 is measured in a matrix M_i: its Gram matrix if
/// `uses_gram`, and otherwise the diagonal of that. With s_i = B_i' lambda_i, a round is
///
///     x_i = argmin loss_i(x) + rho |x - z_i|^2 / 2,
///     y = argmin penalty(y) + sum_i rho |y - x_i|^2 / 2 - s_i.y,
///     T(z_i) = y - M_i^-1 s_i / rho.
///
/// The sum is its one message. z_i then goes past T(z_i), and under a kinked loss towards an
/// anchor. This is the consensus form of Boyd, Parikh, Chu, Peleato and Eckstein (2011, section 7),
/// with the primal weight as rho. The scheme's calls are collective.
[[nodiscard]] std::unique_ptr<Scheme> make_consensus(const ScaledProblem& scaled,
                                                     const RegressionForm& regression,
                                                     bool uses_gram);

}  // namespace cleave
