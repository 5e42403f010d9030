#pragma once

#include "cleave/types.hpp"

namespace cleave::functions {

/// Whether rounding explains an error in numbers of the given size. The allowance covers long sums,
/// and running averages over millions of iterations.
inline bool negligible(double error, double size) { return error <= 1e-10 * size; }

/// The value of a constraint.
inline double zero_if(bool holds) { return holds ? 0 : infinity; }

}  // namespace cleave::functions
