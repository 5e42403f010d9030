#include "linalg/normal_solver.hpp"

#include <array>

namespace cleave::linalg {

extern const BackEnd dense_cholesky, whitened_cholesky, diagonal_cg;

std::span<const BackEnd* const> back_ends() {
  static constexpr std::array table = {&dense_cholesky, &whitened_cholesky, &diagonal_cg};
  return table;
}

const BackEnd& choose_back_end(const NormalSystem& system) {
  // The last takes any system.
  const BackEnd* best = back_ends().back();
  double least = infinity;
  for (const BackEnd* back_end : back_ends()) {
    const std::optional<Cost> cost = back_end->estimate(system);
    if (!cost || !(cost->nanoseconds < least)) continue;
    best = back_end;
    least = cost->nanoseconds;
  }
  return *best;
}

}  // namespace cleave::linalg
