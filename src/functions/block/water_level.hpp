#pragma once

#include "cleave/types.hpp"

namespace cleave::functions {

/// The level at which sum_j max(v_j - level, 0) = total, for a total of at least 0.
/// v must not be empty.
double water_level(ConstSpan v, double total);

/// The projection on {z >= 0, sum_j z_j = total}, which is max(v - level, 0).
void project_on_simplex(Span v, double total);

}  // namespace cleave::functions
