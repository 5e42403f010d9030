#pragma once

#include "cleave/imaging.hpp"
#include "io/hdf5/storage_check.hpp"
#include "io/result/image_record.hpp"

namespace cleave::io {

/// Collective. Writes a result file; each rank writes its own strip.
void write_image_result(const Communicator& communicator, const std::string& path,
                        const ImageRecord& record, const Restored& restored,
                        const Options& options);

/// Collective. This rank's part of a result, as a warm start. Any other image serves too, and gives
/// no multiplier.
[[nodiscard]] Restored read_image_start(const Communicator& communicator, const std::string& path,
                                        const hdf5::Listener& listener);

}  // namespace cleave::io
