#pragma once

#include "problem/coupling.hpp"
#include "problem/layout.hpp"

namespace cleave {

/// Collective. B, from the operators of the blocks in the column space. A rank's sparse operators
/// are copied into one matrix, which reaches only the rows in which it has entries.
[[nodiscard]] Coupling assemble_coupling(const Problem& problem, const Layout& layout,
                                         DeferredError& error);

}  // namespace cleave
