#pragma once

#include "problem/layout.hpp"
#include "state/archive.hpp"

namespace cleave {

/// Collective. The order in which a checkpoint stores this problem's vectors.
[[nodiscard]] GlobalOrder global_order(const Problem& problem, const Layout& layout);

}  // namespace cleave
