#pragma once

#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

/// Collective. The features that take part in a direction along which some margins rise and none
/// falls, the largest part first. Empty unless the direction, without its slight parts, is one.
/// Each row is judged by its own terms, so a row that lies far out cannot outvote the others.
[[nodiscard]] std::vector<Index> separating_features(const GivenProblem& problem,
                                                     Coefficients direction);

/// Collective. The features in the order of their parts in y, without the slight ones.
[[nodiscard]] std::vector<Index> leading_features(const GivenProblem& problem,
                                                  const Coefficients& y);

}  // namespace cleave::regression
