#include "io/hdf5/shared_file.hpp"

#include <algorithm>
#include <exception>

#include "parallel/agree.hpp"

namespace cleave::io::hdf5 {

SharedFile::SharedFile(const Communicator& communicator, std::string name)
    : communicator_(communicator), name_(std::move(name)) {
  const int code =
      MPI_File_open(communicator_.handle(), name_.c_str(), MPI_MODE_RDWR, MPI_INFO_NULL, &file_);
  agree(communicator_, [&] { check(code); });
  MPI_File_set_errhandler(file_, MPI_ERRORS_RETURN);
}

SharedFile::~SharedFile() {
  if (std::uncaught_exceptions() == 0 || has_failed_jointly_) MPI_File_close(&file_);
}

void SharedFile::write(Index offset, std::span<const std::byte> bytes) const {
  // MPI-IO counts bytes in 32 bits.
  constexpr Index longest_transfer = Index{1} << 29;
  for (Index done = 0; done < std::ssize(bytes); done += longest_transfer) {
    const auto count = static_cast<int>(std::min(longest_transfer, std::ssize(bytes) - done));
    MPI_Status status;
    int written = 0;
    check(MPI_File_write_at(file_, offset + done, &bytes[done], count, MPI_BYTE, &status));
    check(MPI_Get_count(&status, MPI_BYTE, &written));
    // Open MPI reports a full disk by the count alone.
    if (written != count) throw Error(name_ + ": cannot write all the bytes; is the disk full?");
  }
}

void SharedFile::flush() {
  const int code = MPI_File_sync(file_);
  if (communicator_.all(code == MPI_SUCCESS)) return;
  note_joint_failure();
  agree(communicator_, [&] { check(code); });
}

void SharedFile::check(int code) const {
  if (code == MPI_SUCCESS) return;
  throw Error(name_ + ": cannot write: " + describe_mpi_error(code));
}

}  // namespace cleave::io::hdf5
