#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace cleave::io {

/// What "true" or "false" says, in any case. Nothing for another word.
[[nodiscard]] std::optional<bool> plain_truth(std::string_view level);

/// The same for yes and no, t and f, y and n, and 1 and 0 too.
[[nodiscard]] std::optional<bool> truth_of(std::string_view level);

/// Whether a column with these levels says only true or false. Letters may be initials, so they
/// count only if both answers occur, and all levels are of true and false or all of yes and no.
[[nodiscard]] bool are_booleans(std::span<const std::string> levels);

/// The first of a column's levels that is `level` in another spelling of true or of false.
[[nodiscard]] std::optional<std::size_t> find_same_truth(std::span<const std::string> levels,
                                                         std::string_view level);

}  // namespace cleave::io
