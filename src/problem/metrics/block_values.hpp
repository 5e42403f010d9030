#pragma once

#include <map>

#include "problem/layout.hpp"

namespace cleave {

/// A vector over one side that holds the given numbers in those blocks' places, and `otherwise`
/// elsewhere.
[[nodiscard]] inline Array<double> place_values(const Layout& layout, Side side,
                                                const std::map<BlockId, Parameter>& by_block,
                                                double otherwise) {
  Array<double> values((side == Side::rows ? layout.rows : layout.columns).size(), otherwise);
  for (const auto& [id, parameter] : by_block) {
    const Range range = layout.blocks[id].range;
    for (Index i = 0; i < range.size(); ++i) values[range.begin + i] = parameter[i];
  }
  return values;
}

}  // namespace cleave
