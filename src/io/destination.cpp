#include "io/destination.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <optional>
#include <random>
#include <system_error>
#include <utility>

#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void throw_errno() { throw std::system_error(errno, std::generic_category()); }

/// Returns an error number, or 0.
int flush_to_disk(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  return error;
}

/// A new empty file in the target's directory, since a rename is atomic only within a file system.
/// Removed on destruction, unless it has become the target.
///
/// Its name is always random. Open MPI takes a semaphore named after each file that it opens, and a
/// job that is killed while it holds one would block that name on its node for good.
class PartialFile {
 public:
  explicit PartialFile(const fs::path& target, const std::string& stem = "cleave-")
      : target_(target),
        path_(target.parent_path() / fmt::format("{}{:08x}.part", stem, std::random_device()())) {
    const int descriptor = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) throw_errno();
    close(descriptor);
    // Before any data is written, so that a private result stays private. Some file systems
    // have no permissions.
    std::error_code ignored;
    const fs::file_status earlier = fs::status(target_, ignored);
    if (fs::exists(earlier)) {
      const fs::perms for_writing = fs::perms::owner_read | fs::perms::owner_write;
      fs::permissions(path_, earlier.permissions() | for_writing, ignored);
    }
  }
  PartialFile(const PartialFile&) = delete;
  PartialFile& operator=(const PartialFile&) = delete;
  ~PartialFile() { unlink(path_.c_str()); }

  [[nodiscard]] const fs::path& path() const { return path_; }

  void become_target() const {
    if (const int error = flush_to_disk(path_)) {
      throw std::system_error(error, std::generic_category());
    }
    fs::rename(path_, target_);
    // Makes the new name durable, on the file systems that can flush a directory.
    flush_to_disk(target_.parent_path());
  }

 private:
  fs::path target_;
  fs::path path_;
};

void remove_partial_files(const fs::path& folder, const std::string& stem) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(stem) &&
        name.find_first_not_of("0123456789abcdef", stem.size()) == stem.size() + 8 &&
        name.substr(stem.size() + 8) == ".part")
      unlink(entry.path().c_str());
  }
}

/// Why a file at `target` must not be replaced; empty if it may be, or if there is none.
std::string objection_to_replacing(const fs::path& target, std::span<const std::string> inputs) {
  const fs::file_status status = fs::status(target);
  if (fs::is_directory(status) || !target.has_filename()) return "it is a directory";
  if (!fs::exists(status)) return "";
  if (!fs::is_regular_file(status)) return "it is not a regular file";
  for (const std::string& input : inputs) {
    std::error_code left_to_the_reader;
    if (fs::equivalent(target, input, left_to_the_reader)) return "it is the input file " + input;
  }
  return access(target.c_str(), W_OK) == 0 ? "" : "it is read-only";
}

/// Collective. Runs `work` on rank 0, and words its system errors as a `Failure` to write `path`.
template <class Failure, class Work>
void on_root(const Communicator& communicator, const std::string& path, const Work& work) {
  agree(communicator, [&] {
    try {
      if (communicator.is_root()) work();
    } catch (const std::system_error& error) {
      throw Failure(fmt::format("cannot write {}: {}", path, error.code().message()));
    }
  });
}

}  // namespace

fs::path file_named_by(const std::string& path) {
  std::error_code left_to_the_writer;
  fs::path file = fs::absolute(path, left_to_the_writer);
  // weakly_canonical stops at a link whose file does not exist yet.
  for (int links = 0; links < 40 && fs::is_symlink(file, left_to_the_writer); ++links)
    file = file.parent_path() / fs::read_symlink(file, left_to_the_writer);
  const fs::path canonical = fs::weakly_canonical(file, left_to_the_writer);
  return canonical.empty() ? file : canonical;
}

Destination::Destination(const Communicator& communicator, std::string path,
                         std::span<const std::string> inputs)
    : communicator_(communicator), path_(std::move(path)) {
  on_root<InputError>(communicator_, path_, [&] {
    target_ = file_named_by(path_);
    const std::string objection = objection_to_replacing(target_, inputs);
    if (!objection.empty()) throw InputError(fmt::format("cannot write {}: {}", path_, objection));
    const PartialFile trial(target_);
  });
}

void Destination::replace(const std::function<void(const std::string&)>& write) const {
  std::optional<PartialFile> partial;
  std::string temporary;
  on_root<Error>(communicator_, path_, [&] {
    const std::string stem = takes_over_ ? target_.filename().string() + "." : "cleave-";
    if (takes_over_ && !std::exchange(has_cleared_, true))
      remove_partial_files(target_.parent_path(), stem);
    temporary = partial.emplace(target_, stem).path();
  });
  communicator_.broadcast_sequence(temporary);
  try {
    write(temporary);
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    throw Error(fmt::format("{} is unchanged: {}", path_, error.what()));
  }
  // Rank 0 must not rename a file that another rank is still writing.
  check_mpi(MPI_Barrier(communicator_.handle()));
  on_root<Error>(communicator_, path_, [&] { partial->become_target(); });
}

}  // namespace cleave::io
