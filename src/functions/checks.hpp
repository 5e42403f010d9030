#pragma once

#include <string_view>

#include "cleave/function.hpp"

namespace cleave::functions {

/// What each number of a parameter must be.
enum class Rule { finite, nonnegative, positive, between_0_and_1, not_nan };

/// Throws InputError unless the parameter keeps the rule, and is uniform or has `size` numbers.
void check_parameter(std::string_view name, const Parameter& parameter, Index size, Rule rule);

}  // namespace cleave::functions
