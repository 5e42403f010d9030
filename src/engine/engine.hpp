#pragma once

#include "cleave/options.hpp"
#include "cleave/problem.hpp"
#include "engine/hints.hpp"
#include "engine/solution.hpp"

namespace cleave {

/// Collective. The one loop behind every model.
[[nodiscard]] Solution run_engine(const Problem& problem, const Hints& hints,
                                  const Options& options, const Result* start = nullptr);

}  // namespace cleave
