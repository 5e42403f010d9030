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

/// Collective. Writes a result file; each rank writes its own part of the multiplier.
void write_fit(const Communicator& communicator, const std::string& path, const FitRecord& record,
               const Options& options);

/// Not collective. Reads all but the multiplier and the history, or throws InputError.
[[nodiscard]] FitRecord read_fit(const std::string& path);

}  // namespace cleave::io
