#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "kernels/scatter.hpp"

namespace cleave {

/// A sum of 64-bit hashes, one for each value and its position. It is the same however the values
/// are divided among the ranks. It detects accidents, not forgery.
class Checksum {
 public:
  void add(Index position, std::uint64_t bits) {
    sum_ += mix_bits(bits ^ mix_bits(static_cast<std::uint64_t>(position) + 1));
  }
  void add(Index first, ConstSpan values) {
    for (Index i = 0; i < std::ssize(values); ++i)
      add(first + i, std::bit_cast<std::uint64_t>(values[i]));
  }
  /// Eight bytes to a position; the last are padded with zeros.
  void add_bytes(Index first, std::string_view bytes) {
    for (std::size_t k = 0; k < bytes.size(); k += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, &bytes[k], std::min<std::size_t>(8, bytes.size() - k));
      add(first++, word);
    }
  }
  void add(const Checksum& other) { sum_ += other.sum_; }

  /// Its leading 52 bits, which a double holds exactly.
  [[nodiscard]] Index value() const { return static_cast<Index>(sum_ >> 12U); }

 private:
  std::uint64_t sum_ = 0;
};

}  // namespace cleave
