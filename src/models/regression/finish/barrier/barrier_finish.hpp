#pragma once

#include <memory>

#include "engine/finisher.hpp"

namespace cleave::regression {

/// A polish that gives `usual` its chance, and follows the barrier path where that has failed.
[[nodiscard]] std::unique_ptr<Polish> with_precise_finish(std::unique_ptr<Polish> usual,
                                                          const ScaledProblem& scaled,
                                                          const RegressionForm& regression,
                                                          double tolerance);

}  // namespace cleave::regression
