#pragma once

#include <mpi.h>

#include <string>
#include <vector>

#include "cleave/regression.hpp"

namespace cleave {

/// A fit and the model that it belongs to.
struct FitRecord {
  Model model;
  Fit fit;
};

/// Collective. Writes one fit, or a path of fits to the same data, as the result file that `cleave
/// show` and `cleave predict` read. It notes the options, and stores the last fit's multiplier.
///
/// Whatever `path` held is replaced, but only by a complete file. Throws on every rank: InputError
/// if there are no records or the path cannot be written, and Error if writing fails.
void write_fits(MPI_Comm communicator, const std::string& path,
                const std::vector<FitRecord>& records, const Options& options = {});

/// Not collective. Reads the fits of a result file, of which there is at least one, without their
/// multiplier and histories. Throws InputError if the file is damaged or holds no fit.
[[nodiscard]] std::vector<FitRecord> read_fits(const std::string& path);

/// Collective. Reads the last fit's multiplier for this rank's rows of `data`, which makes that fit
/// a better warm start. It is empty if the fit had another number of rows. Throws like `read_fits`,
/// on every rank.
[[nodiscard]] Array<double> read_multiplier(const std::string& path, const Dataset& data);

}  // namespace cleave
