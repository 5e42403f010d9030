#include "functions/checks.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cleave::functions {
namespace {

/// What the value should have been; empty if it keeps the rule.
std::string_view breach(Rule rule, double value) {
  const bool finite = std::isfinite(value);
  switch (rule) {
    case Rule::finite:
      return finite ? "" : "finite";
    case Rule::nonnegative:
      return finite && value >= 0 ? "" : "finite and at least 0";
    case Rule::positive:
      return finite && value > 0 ? "" : "finite and above 0";
    case Rule::between_0_and_1:
      return value > 0 && value < 1 ? "" : "strictly between 0 and 1";
    case Rule::not_nan:
      return std::isnan(value) ? "a number" : "";
  }
  return "";
}

}  // namespace

void check_parameter(std::string_view name, const Parameter& parameter, Index size, Rule rule) {
  const ConstSpan values = parameter.values();
  if (!parameter.is_uniform() && std::ssize(values) != size) {
    throw InputError(
        fmt::format("{} has {} numbers, but the block has {}", name, values.size(), size));
  }
  for (Index j = 0; j < std::ssize(values); ++j) {
    const std::string_view expected = breach(rule, values[j]);
    if (expected.empty()) continue;
    const std::string position = parameter.is_uniform() ? "" : fmt::format("[{}]", j);
    throw InputError(
        fmt::format("{}{} is {}, but must be {}", name, position, values[j], expected));
  }
}

}  // namespace cleave::functions
