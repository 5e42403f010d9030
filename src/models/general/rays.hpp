#pragma once

#include <optional>

#include "cleave/result.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// Collective. Where a problem has no solution, the iterates run off along a ray that proves it.
/// Tests the way from `earlier` to `point`, which both have their slack:
///
/// - infeasible, if it shows that no feasible point lies within 1e7 times the size of this one;
/// - unbounded, if the objective falls along it, faster than any multiplier up to 1e7 times the
///   size of this one could make up for.
[[nodiscard]] std::optional<Status> find_ray(const ScaledProblem& scaled, const Point& point,
                                             const Point& earlier);

}  // namespace cleave
