#pragma once

#include <string>

#include "io/fit_file.hpp"

// The answer as it goes to standard output. It depends on the record alone, so that `cleave show`
// repeats it exactly.
namespace cleave::cli {

/// A summary and a table of coefficients.
[[nodiscard]] std::string text_report(const io::FitRecord& record);

/// One object on one line.
[[nodiscard]] std::string json_report(const io::FitRecord& record);

}  // namespace cleave::cli
