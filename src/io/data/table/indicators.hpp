#pragma once

#include <span>
#include <string>
#include <vector>

#include "cleave/matrix.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. Replaces each column that has levels by indicators of all but the first of them.
[[nodiscard]] Matrix expand_levels(const Communicator& communicator, DenseMatrix cells,
                                   std::span<const std::vector<std::string>> levels);

}  // namespace cleave::io
