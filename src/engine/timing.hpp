#pragma once

#include "cleave/result.hpp"
#include "parallel/communicator.hpp"
#include "parallel/stopwatch.hpp"

namespace cleave {

/// Collective. Gives every rank the times and the traffic of rank 0.
void stamp(const Communicator& communicator, const Stopwatch& stopwatch, Summary& summary);

}  // namespace cleave
