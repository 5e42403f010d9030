#pragma once

#include <string_view>

#include "cleave/function.hpp"

namespace cleave {

/// What each number of a parameter must be.
enum class Rule { finite, nonnegative, positive, nonzero, between_0_and_1, sign, not_nan };

/// Throws InputError unless the parameter keeps the rule, and is uniform or has `size` numbers.
void check_parameter(std::string_view name, const Parameter& parameter, Index size, Rule rule);

/// The same for a single number.
void check_number(std::string_view name, double value, Rule rule);

/// The same for a parameter with a number for each row of the matrix M.
void check_per_row(std::string_view name, const Parameter& parameter, Index rows, Rule rule);

/// Throws InputError unless the named matrix has a column for each coordinate of the block.
void check_columns(std::string_view name, Index columns, Index size);

/// Throws InputError unless the count is positive and divides the size of the block.
void check_divisor(std::string_view name, Index count, Index size);

/// Throws InputError unless the named function was given.
void check_given(std::string_view name, bool given);

}  // namespace cleave
