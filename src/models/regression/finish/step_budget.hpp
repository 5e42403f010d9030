#pragma once

#include <functional>

namespace cleave::regression {

/// Collective. The engine's Budget, for the steps of one method: counts a step, or returns false if
/// a limit forbids it.
using StepBudget = std::function<bool()>;

}  // namespace cleave::regression
