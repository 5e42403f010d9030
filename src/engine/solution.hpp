#pragma once

#include <map>
#include <vector>

#include "cleave/result.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// A result, and what the engine found out that a model may want to report.
struct Solution {
  Result result;
  /// By block: the variables whose columns the others span, and which were left at 0.
  std::map<BlockId, std::vector<Index>> redundant;
};

/// One of this rank's blocks, in the user's terms. Empty for a slack that the point lacks.
[[nodiscard]] Array<double> block_of(const Point& point, const Layout::Place& place);

/// Collective. The point that a result stands for.
[[nodiscard]] Point point_of(const Result& result, const Problem& problem, const Layout& layout);

/// Cuts a point into the user's blocks.
[[nodiscard]] Solution collect_solution(const Problem& problem, const ScaledProblem& scaled,
                                        const Point& point, Summary summary);

}  // namespace cleave
