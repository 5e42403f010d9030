#pragma once

#include <memory>

#include "methods/paper/penalty.hpp"
#include "methods/scheme.hpp"
#include "models/regression/regression_form.hpp"

// In the paper's schemes the point is z-bar, with minus the tau-weighted average of u-hat as its
// multiplier. Their x is the slack v, or the layout's leading block, and their y is the rest.
namespace cleave {

/// With T one primal-dual hybrid gradient step on w = (y, lambda), and j the length of the run:
///
///     w <- (j + 1) / (j + 2) (2 T(w) - w) + anchor / (j + 2).
///
/// With a smooth term, 1.5 T(w) - 0.5 w stands for the reflection. The point is T(w), and the
/// movement is |T(w) - w|^2.
[[nodiscard]] std::unique_ptr<Scheme> make_halpern(const ScaledProblem& scaled);

/// Over-relaxed primal-dual hybrid gradient steps, for a problem with a Structure. They have no
/// anchor, so they move half the memory that Halpern's do.
[[nodiscard]] std::unique_ptr<Scheme> make_relaxed_pdhg(const ScaledProblem& scaled);

/// (3.4), with the steps (3.5).
[[nodiscard]] std::unique_ptr<Scheme> make_parpd(const ScaledProblem& scaled,
                                                 const SchemeSettings& settings);

/// Algorithm 3.1, with gamma = 0. It needs a diagonal row metric, as does Algorithm 4.1.
[[nodiscard]] std::unique_ptr<Scheme> make_padmm(const ScaledProblem& scaled,
                                                 const SchemeSettings& settings);

/// (4.2) to (4.4).
[[nodiscard]] std::unique_ptr<Scheme> make_scvx_parpd(const ScaledProblem& scaled,
                                                      const SchemeSettings& settings);

/// Algorithm 4.1, with gamma = 0.
[[nodiscard]] std::unique_ptr<Scheme> make_scvx_padmm(const ScaledProblem& scaled,
                                                      const SchemeSettings& settings);

/// ADMM on a regression that is split by rows, with each rank's rows as a shard. Shard i has a copy
/// x_i of y, and its constraint x_i - y = 0 is measured in a matrix M_i: its Gram matrix if
/// `uses_gram`, and otherwise the diagonal of that. With s_i = B_i' lambda_i, a round is
///
///     x_i = argmin loss_i(x) + rho |x - z_i|^2 / 2,
///     y = argmin penalty(y) + sum_i rho |y - x_i|^2 / 2 - s_i.y,
///     T(z_i) = y - M_i^-1 s_i / rho.
///
/// The sum is its one message. z_i then goes past T(z_i), and under a kinked loss towards an
/// anchor.
[[nodiscard]] std::unique_ptr<Scheme> make_consensus(const ScaledProblem& scaled,
                                                     const RegressionForm& regression,
                                                     bool uses_gram);

}  // namespace cleave
