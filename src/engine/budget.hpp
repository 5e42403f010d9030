#pragma once

#include <functional>

namespace cleave::regression {

/// Collective. Counts one step of the polish as an iteration, or returns false if a limit forbids
/// it.
using Budget = std::function<bool()>;

}  // namespace cleave::regression
