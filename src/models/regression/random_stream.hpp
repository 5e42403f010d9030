#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"

namespace cleave::models {

/// Random numbers that depend only on a key and on their position, so that any rank can draw any
/// row. The bits are SplitMix64's (Steele, Lea and Flood, 2014). The distributions are spelled out
/// because those of <random> differ between standard libraries.
class RandomStream {
 public:
  explicit RandomStream(std::uint64_t key) : counter_(mix_bits(key + increment)) {}

  /// An independent stream for each index.
  [[nodiscard]] RandomStream branch(Index index) const {
    return RandomStream(counter_ + static_cast<std::uint64_t>(index) * increment);
  }

  /// Strictly between 0 and 1, and never 1/2.
  double uniform() {
    counter_ += increment;
    return (static_cast<double>(mix_bits(counter_) >> 12U) + 0.5) * 0x1p-52;
  }

  /// Marsaglia's polar method, which gives two at a time.
  double gaussian() {
    if (const std::optional<double> spare = std::exchange(spare_, {})) return *spare;
    while (true) {
      const double x = 2 * uniform() - 1;
      const double y = 2 * uniform() - 1;
      const double square = x * x + y * y;
      if (square >= 1) continue;
      const double factor = std::sqrt(-2 * std::log(square) / square);
      spare_ = y * factor;
      return x * factor;
    }
  }

  /// Of density exp(-|x|) / 2.
  double laplace() {
    const double x = 2 * uniform() - 1;
    return std::copysign(std::log(std::abs(x)), x);
  }

  /// Student's t with three degrees of freedom.
  double student() {
    const double numerator = gaussian();
    double chi_square = 0;
    for (int degree = 0; degree < 3; ++degree) chi_square += std::pow(gaussian(), 2);
    return numerator / std::sqrt(chi_square / 3);
  }

 private:
  static constexpr std::uint64_t increment = 0x9e3779b97f4a7c15;

  std::uint64_t counter_;
  std::optional<double> spare_;
};

}  // namespace cleave::models
