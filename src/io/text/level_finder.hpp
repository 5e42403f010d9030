#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/booleans.hpp"
#include "io/text/dictionary.hpp"
#include "io/text/spelling.hpp"

namespace cleave::io {

/// Finds cells among the levels of a column, which must outlive it.
class LevelFinder {
 public:
  explicit LevelFinder(std::span<const std::string> levels)
      : levels_(levels), codes_(std::ssize(levels)) {
    for (Index k = 0; k < std::ssize(levels); ++k) {
      if (codes_.add(level_of(levels[k])).second) positions_.push_back(k);
    }
  }

  /// The position of the level that a cell stands for: as it is spelt, or else by its truth.
  [[nodiscard]] std::optional<Index> find(std::string_view cell) const {
    if (const std::optional<Index> code = codes_.find(level_of(cell))) return positions_[*code];
    return find_same_truth(levels_, cell);
  }

 private:
  std::span<const std::string> levels_;
  Dictionary codes_;
  std::vector<Index> positions_;  ///< For each code.
};

}  // namespace cleave::io
