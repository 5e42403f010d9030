#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/hdf5/input.hpp"

namespace cleave::io::hdf5 {

/// Entries of a dataset for which HDF5 would hand back a fill value, and report no error.
struct Gap {
  /// The gravest first.
  enum class Kind : std::uint8_t {
    lost,    ///< The numbers are in a file that cannot give them, or reading leaves them undefined.
    blank,   ///< Nothing was written or mapped, and nothing shows that the writer meant it.
    sparse,  ///< The writer may have left them to the fill value on purpose.
  };

  Kind kind = Kind::lost;
  /// Orders the gaps of one dataset, whichever rank finds them.
  std::vector<Index> position;
  std::string cause;  ///< With its cure.
};

/// Which part of a search is done here.
struct Portion {
  Index index = 0;
  Index count = 1;
};

/// Not collective, and reads no entries. The gravest gap in this portion, and of those the first.
[[nodiscard]] std::optional<Gap> find_gap(const Input& dataset, Portion portion = {});

/// The fill value of a dataset of numbers, if its writer chose one.
[[nodiscard]] std::optional<double> chosen_fill_value(const Input& dataset);

}  // namespace cleave::io::hdf5
