#include "solver/solution.hpp"

#include <utility>

namespace cleave {
namespace {

std::map<BlockId, std::vector<Index>> redundant_variables(const Layout& layout,
                                                          const kernels::Cholesky& factor) {
  std::vector<bool> is_kept(layout.columns.global_size(), false);
  for (const Index column : factor.kept) is_kept[column] = true;
  std::map<BlockId, std::vector<Index>> redundant;
  for (BlockId id = 0; id < layout.blocks.size(); ++id) {
    const Layout::Place& place = layout.blocks[id];
    if (place.side == Side::rows) continue;
    for (Index j = 0; j < place.range.size(); ++j) {
      if (!is_kept[layout.columns.global_index(place.range.begin + j)]) redundant[id].push_back(j);
    }
  }
  return redundant;
}

}  // namespace

Solution collect_solution(const Problem& problem, const ScaledProblem& scaled, const Point& point,
                          Summary summary) {
  const Layout& layout = scaled.form.layout;
  Solution solution;
  Result& result = solution.result;
  result.summary = std::move(summary);
  for (BlockId id = 0; id < layout.blocks.size(); ++id) {
    const Layout::Place& place = layout.blocks[id];
    const ConstSpan held =
        slice((place.side == Side::rows ? point.v : point.y).read(), place.range);
    Array<double>& block = result.blocks[problem.blocks()[id].name];
    block.resize(held.size());
    std::ranges::transform(held, block.begin(), [&](double value) { return value / place.scale; });
  }
  result.multiplier.assign(point.lambda.read().begin(), point.lambda.read().end());
  result.multiplier_rows = layout.row_map.owned();
  if (const auto& factor = scaled.columns.factor()) {
    solution.redundant = redundant_variables(layout, *factor);
  }
  return solution;
}

void stamp(const Communicator& communicator, const Stopwatch& stopwatch, Summary& summary) {
  summary.seconds.solve = summary.seconds.total = stopwatch.seconds();
  summary.collectives = stopwatch.traffic();
  communicator.broadcast(summary.seconds);
  communicator.broadcast(summary.collectives);
  communicator.broadcast_sequence(summary.history);
}

}  // namespace cleave
