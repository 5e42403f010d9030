#pragma once

#include "cleave/options.hpp"
#include "cleave/problem.hpp"
#include "engine/setup.hpp"
#include "parallel/stopwatch.hpp"

namespace cleave {

/// Collective. The one loop behind every solve. It checks the options and the problem, has the
/// model assemble its parts, takes up a checkpoint if there is one, and then repeats:
///
///   1. step the scheme up to the next check, and restart it when a run has done its work;
///   2. have the check assess the point, report that, and stop if there is a reason to;
///   3. offer the point to the finisher.
///
/// `stopwatch` has run since the model began its own work. `start` is a warm start, or null.
[[nodiscard]] Result run_engine(const Problem& problem, const Assemble& assemble,
                                const Options& options, const Stopwatch& stopwatch,
                                const Result* start);

}  // namespace cleave
