#pragma once

#include "parallel/vector.hpp"
#include "problem/layout.hpp"

namespace cleave {

/// Collective. Brings each entry of c to the rank that owns its row. Throws InputError on every
/// rank if an entry was given two different values.
[[nodiscard]] Vector assemble_right_hand_side(const Problem& problem, const Layout& layout);

}  // namespace cleave
