#pragma once

#include <string>

#include "cleave/fit_file.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. Writes a result file of one fit, or of a path of them. The root holds the last, with
/// its multiplier, of which each rank writes its own part.
void write_fit_file(const Communicator& communicator, const std::string& path,
                    const std::vector<FitRecord>& records, const Options& options);

}  // namespace cleave::io
