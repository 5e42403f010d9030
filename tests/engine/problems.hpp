#pragma once

#include "cleave/cleave.hpp"
#include "support/reference.hpp"

namespace cleave {

inline bool is_mine(int block) { return block % world().size() == world().rank(); }

/// Collective. A block's values, from whichever ranks have one of that name.
inline Numbers block_values(const Result& result, const std::string& name) {
  const auto found = result.blocks.find(name);
  return whole(found == result.blocks.end() ? ConstSpan() : ConstSpan(found->second));
}

/// Collective.
inline Numbers multiplier_values(const Result& result, Index rows) {
  Numbers values(rows, 0.0);
  auto next = result.multiplier.begin();
  for (const Range range : result.multiplier_rows) {
    for (Index row = range.begin; row < range.end; ++row) values[row] = *next++;
  }
  world().sum_each(values);
  return values;
}

inline const auto every_method =
    testing::Values(Method::automatic, Method::halpern, Method::parpd, Method::padmm,
                    Method::scvx_parpd, Method::scvx_padmm);

}  // namespace cleave
