#pragma once

#include <string>

#include "io/text/division.hpp"

namespace cleave::io {

/// The banner and the size line of a Matrix Market file.
struct MarketHeader {
  enum class Symmetry { general, symmetric, skew };

  TextBody body;
  bool is_array = false;    ///< Values by columns, without coordinates.
  bool is_pattern = false;  ///< Coordinates without values, which are 1.
  Symmetry symmetry = Symmetry::general;
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;  ///< As many as the body must list.

  [[nodiscard]] static MarketHeader read(const std::string& path);

  /// The first row that an array lists of this column.
  [[nodiscard]] Index top_row(Index column) const {
    if (symmetry == Symmetry::general) return 0;
    return symmetry == Symmetry::skew ? column + 1 : column;
  }
};

}  // namespace cleave::io
