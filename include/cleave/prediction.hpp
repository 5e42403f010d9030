#pragma once

#include <mpi.h>

#include <span>
#include <string>

#include "cleave/data_files.hpp"
#include "cleave/regression.hpp"

namespace cleave {

/// Not collective. Restates a fit for data with these columns, so that `predict(result, rows)`
/// applies it to that data's rows. Columns are matched by name, and one that the fit lacks gets the
/// coefficient 0. The data's text columns may have fewer levels than the fit's, and another first.
///
/// Throws InputError if a column of the fit is missing, or if the fit has not seen a level.
[[nodiscard]] Fit match_columns(Fit fit, std::span<const std::string> feature_names,
                                std::span<const Category> categories = {});

/// Collective. Reads the files, matches their columns to the fit's, and returns b_i.y + y0 for this
/// rank's rows. The ranks' shares follow each other in the files' order. A row with a missing value
/// gets NaN. A classifier predicts `fit.labels[1]` where the value is positive.
///
/// No target or weight is read, and `files.split` is ignored. Throws what `read_dataset` and
/// `match_columns` throw, on every rank.
[[nodiscard]] Array<double> predict_files(MPI_Comm communicator, const Fit& fit,
                                          const DataFiles& files);

}  // namespace cleave
