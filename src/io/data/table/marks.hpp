#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "io/data/read_dataset.hpp"
#include "io/wording.hpp"

namespace cleave::io {

/// Reads one rank's numbers, and gathers what they show of the decimal mark: 1.5 and 1,234.5 need a
/// point, and 1,5 a comma, while 1.234 and 1,234 are in doubt and take the mark that is assumed.
class MarkReader {
 public:
  /// A mark that `is_known` is the only one accepted.
  MarkReader(char assumed, bool is_known)
      : assumed_(assumed), is_known_(is_known), is_confirmed_(is_known) {}

  [[nodiscard]] char assumed() const { return assumed_; }

  /// Whether `read` would learn nothing from a plain number with the assumed mark.
  [[nodiscard]] bool can_pass_over(std::string_view number) const {
    return is_confirmed_ || shows_nothing_new(number);
  }

  /// Whether that holds for every number in a line.
  [[nodiscard]] bool can_pass_over_all(std::string_view line) const {
    return is_confirmed_ || line.find(assumed_) == std::string_view::npos;
  }

  [[nodiscard]] std::optional<double> read(std::string_view cell, const Place& place,
                                           std::string_view column);

  /// Collective. Decides from the numbers of all ranks, and tells the user. Returns the mark if
  /// some were read with the wrong one. Throws if they disagree or leave the mark in doubt.
  [[nodiscard]] std::optional<char> settle(const Communicator& communicator,
                                           const DataRequest& request, char separator) const;

 private:
  /// The first such cell with its place, for the point and for the comma.
  using Witnesses = std::array<std::string, 2>;

  [[nodiscard]] bool shows_nothing_new(std::string_view number) const;

  char assumed_;
  bool is_known_;
  bool is_confirmed_;
  Witnesses needs_;
  Witnesses in_doubt_;
};

}  // namespace cleave::io
