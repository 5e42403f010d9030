#pragma once

#include <string>
#include <string_view>

namespace cleave::io {

/// Empty, NA, NaN and the like.
[[nodiscard]] bool is_missing(std::string_view cell);

/// A name or a level as it is compared and shown: in UTF-8, without any kind of space around it.
[[nodiscard]] std::string clean_label(std::string_view cell);

/// The same, but 2 and 2.0 are one level.
[[nodiscard]] std::string level_of(std::string_view cell);

/// What a cell holds that is neither missing nor a plain finite number.
enum class Spelling {
  word,
  infinite,
  formatted_number,  ///< Such as $1,200 or 12%.
  date,              ///< Or a time of day.
};

[[nodiscard]] Spelling spelling_of(std::string_view cell);

/// Quotes the cell, and says why it is not read as a number.
[[nodiscard]] std::string why_not_a_number(std::string_view cell);

}  // namespace cleave::io
