#pragma once

#include <string>

#include "cleave/regression.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// A fit and the model that it belongs to.
struct FitRecord {
  Model model;
  Fit fit;
};

/// Collective. Writes a result file of one fit, or of a path of them. The root holds the last, with
/// its multiplier, of which each rank writes its own part.
void write_fits(const Communicator& communicator, const std::string& path,
                const std::vector<FitRecord>& records, const Options& options);

/// Not collective. Reads all but the multiplier and the histories, or throws InputError.
[[nodiscard]] std::vector<FitRecord> read_fits(const std::string& path);

/// Collective. The last fit's multiplier, in parts of this rank's size. Empty if the sizes do not
/// add up to its length.
[[nodiscard]] Array<double> read_fit_multiplier(const Communicator& communicator,
                                                const std::string& path, Index own_rows);

}  // namespace cleave::io
