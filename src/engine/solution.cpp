#include "engine/solution.hpp"

#include <fmt/core.h>

#include "kernels/argument_checks.hpp"
#include "problem/parts.hpp"
#include "problem/row_values.hpp"

namespace cleave {
namespace {

std::vector<ProblemTarget> multiplier_pieces(const Result& result, Index row_count) {
  std::vector<ProblemTarget> pieces;
  auto next = result.multiplier.begin();
  for (const Range rows : result.multiplier_rows) {
    if (overlap(rows, {0, row_count}) != rows || rows.size() > result.multiplier.end() - next) {
      throw InputError(fmt::format(
          "the warm start's multiplier does not fit the {} rows of the problem", row_count));
    }
    pieces.push_back({Array<double>(next, next + rows.size()), rows});
    next += rows.size();
  }
  return pieces;
}

}  // namespace

Array<double> block_of(const Point& point, const Layout::Place& place) {
  if (place.side == Side::rows && !point.v.exists()) return {};
  const ConstSpan held = slice((place.side == Side::rows ? point.v : point.y).read(), place.range);
  Array<double> block(held.size());
  std::ranges::transform(held, block.begin(), [&](double value) { return value / place.scale; });
  return block;
}

Point point_of(const Result& result, const Problem& problem, const Layout& layout) {
  Point point{Vector(layout.columns), Vector(layout.rows), {}};
  const std::vector<ProblemTarget> multiplier = agree(layout.rows.communicator(), [&] {
    for (BlockId id = 0; id < layout.blocks.size(); ++id) {
      const auto found = result.blocks.find(parts_of(problem).blocks[id].name);
      if (found == result.blocks.end()) continue;
      const Layout::Place& place = layout.blocks[id];
      check_parameter(fmt::format("the warm start's '{}'", found->first), found->second,
                      place.range.size(), Rule::finite);
      add_scaled(place.scale, found->second,
                 slice((place.side == Side::rows ? point.v : point.y).write(), place.range));
    }
    return multiplier_pieces(result, problem.rows());
  });
  point.lambda = assemble_row_values(multiplier, layout, "the warm start's multiplier");
  return point;
}

Result result_of(const Point& point, const Problem& problem, const Layout& layout) {
  Result result;
  for (BlockId id = 0; id < layout.blocks.size(); ++id) {
    result.blocks[parts_of(problem).blocks[id].name] = block_of(point, layout.blocks[id]);
  }
  result.multiplier.assign(point.lambda.read().begin(), point.lambda.read().end());
  result.multiplier_rows = layout.row_map.owned();
  return result;
}

}  // namespace cleave
