#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/data/read_dataset.hpp"
#include "io/result/fit_file.hpp"

namespace cleave::io {

/// Collective. The fit b_i.y + y0 of this rank's rows of the files, whose columns are matched by
/// name. It is not a number for a row with a missing value.
[[nodiscard]] Array<double> predict_files(const Communicator& communicator, DataRequest request,
                                          const Fit& fit);

/// CSV lines for these fits, after a header if asked.
[[nodiscard]] std::string prediction_lines(const FitRecord& record, ConstSpan fits,
                                           bool with_header);

}  // namespace cleave::io
