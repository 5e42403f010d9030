#pragma once

#include <mpi.h>

#include <map>
#include <memory>
#include <string>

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
};

/// Collective. A file for Options::checkpoint, which serves one solve at a time. Throws InputError
/// if the path cannot be written, or holds something that these settings and options cannot resume.
[[nodiscard]] std::shared_ptr<Checkpoint> checkpoint_file(MPI_Comm communicator,
                                                          const CheckpointSettings& settings,
                                                          const Options& options);

}  // namespace cleave
