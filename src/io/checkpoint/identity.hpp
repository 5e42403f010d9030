#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>

// A flag's value as a checkpoint remembers it. One that was not given is empty, so that a flag of a
// later release matches an earlier file.
namespace cleave::io {

template <class Value>
[[nodiscard]] std::string if_given(const std::optional<Value>& value) {
  return value ? fmt::to_string(*value) : "";
}

template <class Values>
[[nodiscard]] std::string comma_list(const Values& values) {
  return fmt::format("{}", fmt::join(values, ","));
}

}  // namespace cleave::io
