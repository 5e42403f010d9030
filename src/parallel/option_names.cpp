#include "parallel/option_names.hpp"

#include <fmt/format.h>

#include <utility>

namespace cleave {
namespace {

OptionWording& current_wording() {
  static OptionWording wording;
  return wording;
}

}  // namespace

std::string option_name(std::string_view option) {
  const auto& names = current_wording().names;
  const auto found = names.find(option);
  return std::string(found == names.end() ? option : found->second);
}

std::string option_with_list(std::string_view option, std::span<const std::string> values) {
  if (const auto list = current_wording().list) return option_name(option) + list(values);
  return fmt::format("{} = {{{:?}}}", option_name(option), fmt::join(values, ", "));
}

void set_option_wording(OptionWording wording) { current_wording() = std::move(wording); }

}  // namespace cleave
