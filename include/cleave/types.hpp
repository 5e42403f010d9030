#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>

namespace cleave {

/// Sizes and positions, local or global.
using Index = std::int64_t;
using Span = std::span<double>;
using ConstSpan = std::span<const double>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The positions [begin, end).
struct Range {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] Index size() const { return end - begin; }
  [[nodiscard]] bool empty() const { return end <= begin; }
  [[nodiscard]] bool contains(Index position) const { return begin <= position && position < end; }
  bool operator==(const Range&) const = default;
};

/// A failure of the program or the system. Collective calls throw it on every rank.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Bad data or options. The message names the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

}  // namespace cleave
