#pragma once

#include "problem/standard_form.hpp"

namespace cleave {

/// Collective. The steps on one side that give each of its lines unit length, under the other
/// side's steps. A function that is not separable gets one step. All are 1 if B's entries are
/// unknown.
[[nodiscard]] Array<double> unit_steps(StandardForm& form, Side side, ConstSpan other_steps);

/// Collective. Row steps under which rows and columns have like lengths.
[[nodiscard]] Array<double> equilibrated_row_steps(StandardForm& form);

}  // namespace cleave
