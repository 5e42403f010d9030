#pragma once

#include <string>
#include <vector>

#include "cleave/regression.hpp"
#include "models/regression/data/regression_data.hpp"

namespace cleave {

/// A classifier's view of the target.
struct Classes {
  Array<double> signs;  ///< For each of this rank's rows: 1 for the greater label, else -1.
  std::vector<std::string> labels;  ///< The lesser, then the greater.
};

/// Collective. Throws InputError on every rank, with the labels that it finds, unless they are two.
[[nodiscard]] Classes find_classes(const RegressionData& data, Loss loss);

}  // namespace cleave
