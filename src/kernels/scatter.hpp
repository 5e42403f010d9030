#pragma once

#include <cstdint>

#include "cleave/types.hpp"

namespace cleave {

/// SplitMix64's mixer (Steele, Lea and Flood, 2014): each bit of the result depends on all of
/// these.
[[nodiscard]] inline std::uint64_t mix_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

/// A number in [0, 1) that looks random and depends on the position alone.
[[nodiscard]] inline double scatter(Index position) {
  const std::uint64_t bits =
      mix_bits((static_cast<std::uint64_t>(position) + 1) * 0x9e3779b97f4a7c15U);
  return static_cast<double>(bits >> 11U) * 0x1p-53;
}

/// One of the positions from k stride up to (k + 1) stride, for a sample.
[[nodiscard]] inline Index sampled_position(Index k, Index stride) {
  return k * stride + static_cast<Index>(scatter(k) * static_cast<double>(stride));
}

}  // namespace cleave
