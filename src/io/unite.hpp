#pragma once

#include <span>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. The strings of all ranks, sorted and without repeats.
[[nodiscard]] std::vector<std::string> unite(const Communicator& communicator,
                                             std::span<const std::string> strings);

/// Collective. How many different hashes the ranks have. No rank holds them all.
[[nodiscard]] Index count_distinct(const Communicator& communicator,
                                   std::vector<std::size_t> hashes);

/// Collective. The text of the lowest rank that has any.
[[nodiscard]] std::string first_text(const Communicator& communicator, std::string text);

}  // namespace cleave::io
