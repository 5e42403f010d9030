#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

// How a message names an option. The name is chosen as the message is composed, so finished text,
// which may quote the user's own words, is never rewritten.
namespace cleave {

/// `option` is a field as a C++ user writes it, alone or with a fixed value: "DataFiles::drop" or
/// "Model::l2 = 1". It is returned as it is, unless the program has its own name for it.
[[nodiscard]] std::string option_name(std::string_view option);

/// An option that is set to a list, such as TableOptions::missing_marks = {"NA", "-99"}.
[[nodiscard]] std::string option_with_list(std::string_view option,
                                           std::span<const std::string> values);

/// The words of a program whose users set the options in another way.
struct OptionWording {
  std::map<std::string_view, std::string_view> names;
  /// What follows an option's name to set it to a list. If null, it is written as in C++.
  std::string (*list)(std::span<const std::string> values) = nullptr;
};

/// Holds for the whole process. Call it on every rank, before anything else of the library.
void set_option_wording(OptionWording wording);

}  // namespace cleave
