#pragma once

#include <span>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. The strings of all ranks, sorted and without repeats.
[[nodiscard]] std::vector<std::string> unite(const Communicator& communicator,
                                             std::span<const std::string> strings);

}  // namespace cleave::io
