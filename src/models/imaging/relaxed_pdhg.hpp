#pragma once

#include <memory>

#include "methods/scheme.hpp"
#include "models/imaging/fused_step.hpp"

namespace cleave::imaging {

/// Over-relaxed primal-dual hybrid gradient steps, which `step` takes. They have no anchor, so they
/// move half the memory that Halpern's do.
[[nodiscard]] std::unique_ptr<Scheme> make_relaxed_pdhg(const ScaledProblem& scaled,
                                                        FusedStep& step);

}  // namespace cleave::imaging
