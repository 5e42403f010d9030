#pragma once

#include <mpi.h>

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "cleave/data_files.hpp"
#include "cleave/options.hpp"

namespace cleave {

struct CheckpointSettings {
  std::string path;
  double every_seconds = 600;
  /// Go on from the file if it exists. Without this, a file that exists is refused.
  bool resume = false;
  /// What the problem is, in words of your choice, such as the names and hashes of its data. A file
  /// with other entries here, or with other options, is refused.
  std::map<std::string, std::string> identity;
  /// The files that the data is read from, if any. A file that was written for other bytes, or for
  /// another way of reading them, is refused. Taking their checksum reads them once.
  std::optional<DataFiles> data = std::nullopt;
};

/// Collective. A file for Options::checkpoint, which serves one solve at a time. Throws InputError
/// if the path cannot be written, or holds something that these settings and options cannot resume.
[[nodiscard]] std::shared_ptr<Checkpoint> checkpoint_file(MPI_Comm communicator,
                                                          const CheckpointSettings& settings,
                                                          const Options& options);

}  // namespace cleave
