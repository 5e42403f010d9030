#include "kernels/argument_checks.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cleave {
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
    case Rule::nonzero:
      return finite && value != 0 ? "" : "finite and not 0";
    case Rule::sign:
      return std::abs(value) == 1 ? "" : "1 or -1";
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

void check_number(std::string_view name, double value, Rule rule) {
  check_parameter(name, value, 1, rule);
}

void check_per_row(std::string_view name, const Parameter& parameter, Index rows, Rule rule) {
  const Index count = std::ssize(parameter.values());
  if (!parameter.is_uniform() && count != rows) {
    throw InputError(fmt::format("{} has {} numbers, but M has {} rows", name, count, rows));
  }
  check_parameter(name, parameter, rows, rule);
}

void check_columns(std::string_view name, Index columns, Index size) {
  if (columns == size) return;
  throw InputError(
      fmt::format("{} has {} columns, but the block has {} numbers", name, columns, size));
}

void check_divisor(std::string_view name, Index count, Index size) {
  if (count > 0 && size % count == 0) return;
  throw InputError(fmt::format("{} is {}, but must be above 0 and divide the block's size, {}",
                               name, count, size));
}

void check_given(std::string_view name, bool given) {
  if (!given) throw InputError(fmt::format("{} is null, but must be a function", name));
}

}  // namespace cleave
