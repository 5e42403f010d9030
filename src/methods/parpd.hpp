#pragma once

#include <memory>

#include "methods/scheme.hpp"

namespace cleave {

/// The paper's (3.4), with the steps (3.5) for the two groups y and v. The point is z-bar, with
/// minus the tau-weighted average of u-hat as its multiplier.
[[nodiscard]] std::unique_ptr<Scheme> make_parpd(const ScaledProblem& scaled);

}  // namespace cleave
