#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

namespace cleave::cli {

/// The words that a flag takes, and what each stands for.
template <class Value>
using Choices = std::vector<std::pair<std::string, Value>>;

template <class Values, class Enum = Values::value_type>
[[nodiscard]] Choices<Enum> by_name(const Values& values) {
  Choices<Enum> choices;
  for (const Enum value : values) choices.emplace_back(to_string(value), value);
  return choices;
}

/// A flag that takes one word of a list. Its help shows the word for `target`'s present value.
template <class Value>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, Value& target,
                        const Choices<Value>& choices, const std::string& description) {
  std::vector<std::string> words;
  std::string default_word;
  for (const auto& [word, value] : choices) {
    words.push_back(word);
    if (value == target) default_word = word;
  }
  const std::string list = fmt::format("{}", fmt::join(words, "|"));
  const auto choose = [&target, flag, choices, list](const std::string& word) {
    const auto found = std::ranges::find(choices, word, &Choices<Value>::value_type::first);
    if (found == choices.end()) {
      throw CLI::ValidationError(
          fmt::format("{} is '{}', but must be one of {}", flag, word, list));
    }
    target = found->second;
  };
  return command.add_option_function<std::string>(flag, choose, description)
      ->type_name(list)
      ->default_str(default_word);
}

}  // namespace cleave::cli
