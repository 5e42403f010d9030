#pragma once

#include <span>
#include <string>
#include <string_view>

#include "cleave/types.hpp"

namespace cleave::io {

/// A line of a text file, counted from 1.
struct Place {
  std::string_view file;
  Index line = 0;

  /// Such as "data.csv: line 3, column 'age'".
  [[nodiscard]] std::string of_column(std::string_view column) const;

  /// These throw InputError.
  [[noreturn]] void refuse(std::string_view cause) const;
  [[noreturn]] void refuse(std::string_view column, std::string_view cause) const;
};

/// Text from a file, fit for a message: in quotes, short, on one line and in UTF-8.
[[nodiscard]] std::string excerpt(std::string_view text);

/// Excerpts of the first and last names, and the count of those between.
[[nodiscard]] std::string list_names(std::span<const std::string> names,
                                     std::size_t at_each_end = 20);

/// "did you mean ...?" if one of the names is close to `wanted`, and otherwise their list.
[[nodiscard]] std::string suggest_column(std::string_view wanted,
                                         std::span<const std::string> names);

[[nodiscard]] std::string lower_case(std::string_view text);

}  // namespace cleave::io
