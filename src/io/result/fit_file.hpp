#pragma once

#include <string>

#include "cleave/fit_file.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. Writes a result file of one fit, or of a path of them. The root holds the last, with
/// its multiplier, of which each rank writes its own part.
void write_fit_file(const Communicator& communicator, const std::string& path,
                    const std::vector<FitRecord>& records, const Options& options);

/// The number of fits in a result file.
[[nodiscard]] Index count_fits(const std::string& path);

/// One of them, counted from 1. Unlike `read_fits`, this makes one copy of the columns' names.
[[nodiscard]] FitRecord read_fit(const std::string& path, Index number);

}  // namespace cleave::io
