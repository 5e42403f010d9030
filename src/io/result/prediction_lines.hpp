#pragma once

#include <string>

#include "cleave/fit_file.hpp"

namespace cleave::io {

/// CSV lines for these values of `predict_files`, after a header if asked.
[[nodiscard]] std::string prediction_lines(const FitRecord& record, ConstSpan fits,
                                           bool with_header);

}  // namespace cleave::io
