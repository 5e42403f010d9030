#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/data/table/marks.hpp"

namespace cleave::io {

/// Tells which cells stand for a missing value, and counts the matches of each mark on one rank.
class MissingMarks {
 public:
  /// With none `given`, NA and the like are the marks.
  explicit MissingMarks(std::span<const std::string> given);

  /// A mark that is a number matches every spelling of its value. `numbers` reads those that
  /// depend on the decimal mark.
  [[nodiscard]] bool match(std::string_view cell, MarkReader& numbers, const Place& place,
                           std::string_view column);

  [[nodiscard]] bool has_numbers() const { return !values_.empty(); }
  [[nodiscard]] bool has_value(double value) const {
    return std::ranges::find(values_, value) != values_.end();
  }
  /// For each mark that was given.
  [[nodiscard]] const std::vector<Index>& matches() const { return matches_; }

 private:
  std::span<const std::string> given_;
  std::vector<double> value_of_given_;  ///< NaN for a word.
  std::vector<double> values_;
  std::vector<Index> matches_;
};

/// Whether some program or custom writes this level for a missing value, such as "." or "?".
[[nodiscard]] bool looks_missing(std::string_view level);

}  // namespace cleave::io
