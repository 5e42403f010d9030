#pragma once

#include <memory>

#include "methods/scheme.hpp"

namespace cleave {

/// With T one primal-dual hybrid gradient step on w = (y, lambda), and j the length of the run:
///
///     w <- (j + 1) / (j + 2) (2 T(w) - w) + anchor / (j + 2).
///
/// The point is T(w), and the movement is |T(w) - w|^2.
[[nodiscard]] std::unique_ptr<Scheme> make_halpern(const ScaledProblem& scaled);

}  // namespace cleave
