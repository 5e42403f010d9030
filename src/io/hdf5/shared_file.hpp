#pragma once

#include <span>
#include <string>

#include "parallel/communicator.hpp"

namespace cleave::io::hdf5 {

/// A file that exists, open on all ranks for writing bytes in place.
class SharedFile {
 public:
  /// Collective. Throws Error on every rank.
  SharedFile(const Communicator& communicator, std::string name);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  /// Collective, but under an exception that may be this rank's alone it leaves the file open.
  ~SharedFile();

  /// Not collective. Throws Error.
  void write(Index offset, std::span<const std::byte> bytes) const;
  /// Collective. Puts every rank's bytes on disk, and throws Error on every rank if it cannot.
  void flush();
  /// Says that the exception under way is thrown on all ranks.
  void note_joint_failure() { has_failed_jointly_ = true; }

 private:
  void check(int code) const;

  Communicator communicator_;
  std::string name_;
  MPI_File file_ = MPI_FILE_NULL;
  bool has_failed_jointly_ = false;
};

}  // namespace cleave::io::hdf5
