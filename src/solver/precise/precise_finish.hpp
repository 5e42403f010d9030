#pragma once

#include <memory>

#include "solver/polish/polish.hpp"

namespace cleave::precise {

/// A polish that gives `usual` its chance, and follows the barrier path where that has failed.
[[nodiscard]] std::unique_ptr<polish::Polish> with_precise_finish(
    std::unique_ptr<polish::Polish> usual, const ScaledProblem& scaled,
    const RegressionForm& regression, double tolerance);

}  // namespace cleave::precise
