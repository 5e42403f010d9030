#pragma once

#include "cleave/result.hpp"
#include "problem/standard_form.hpp"

namespace cleave {

/// One of this rank's blocks, in the user's terms. Empty for a slack that the point lacks.
[[nodiscard]] Array<double> block_of(const Point& point, const Layout::Place& place);

/// Collective. The point that a result stands for.
[[nodiscard]] Point point_of(const Result& result, const Problem& problem, const Layout& layout);

/// Cuts a point into the user's blocks. The summary is left empty.
[[nodiscard]] Result result_of(const Point& point, const Problem& problem, const Layout& layout);

}  // namespace cleave
