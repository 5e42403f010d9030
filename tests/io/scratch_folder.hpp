#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "support/world.hpp"

namespace cleave {

/// A temporary folder that all ranks share. Every call but `path` is collective.
class ScratchFolder {
 public:
  ScratchFolder() {
    if (world().is_root()) {
      name_ = std::filesystem::temp_directory_path() / "cleave-test-XXXXXX";
      if (mkdtemp(name_.data()) == nullptr) MPI_Abort(MPI_COMM_WORLD, 1);
    }
    world().broadcast_sequence(name_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    MPI_Barrier(MPI_COMM_WORLD);
    std::error_code ignored;
    if (is_owner_) std::filesystem::remove_all(name_, ignored);
  }

  [[nodiscard]] std::string path(const std::string& file) const { return name_ + "/" + file; }

  /// Calls `make(path)` on rank 0 while the others wait, and returns the path.
  template <class Make>
  [[nodiscard]] std::string create(const std::string& file, const Make& make) const {
    MPI_Barrier(MPI_COMM_WORLD);
    if (is_owner_) make(path(file));
    MPI_Barrier(MPI_COMM_WORLD);
    return path(file);
  }

  [[nodiscard]] std::string write(const std::string& file, std::string_view bytes) const {
    return create(file,
                  [&](const std::string& at) { std::ofstream(at, std::ios::binary) << bytes; });
  }

 private:
  std::string name_;
  bool is_owner_ = world().is_root();
};

}  // namespace cleave
