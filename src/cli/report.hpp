#pragma once

#include <string>

#include "io/fit_file.hpp"
#include "io/solution_file.hpp"

// The answer as it goes to standard output. It depends on the record alone, so that `cleave show`
// repeats it exactly.
namespace cleave::cli {

/// A summary and a table of coefficients, or of blocks.
[[nodiscard]] std::string text_report(const io::FitRecord& record);
[[nodiscard]] std::string text_report(const io::SolutionRecord& record);

/// One object on one line.
[[nodiscard]] std::string json_report(const io::FitRecord& record);
[[nodiscard]] std::string json_report(const io::SolutionRecord& record);

}  // namespace cleave::cli
