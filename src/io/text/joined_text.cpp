#include "io/text/joined_text.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {

void write_joined_text(const Communicator& communicator, const std::string& path,
                       std::string_view own) {
  Index offset = Partition::of_sizes(communicator, std::ssize(own)).part(communicator.rank()).begin;
  agree(communicator, [&] {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : 0;
    while (error == 0 && !own.empty()) {
      const ssize_t written = pwrite(descriptor, own.data(), own.size(), offset);
      if (written < 0 && errno != EINTR) error = errno;
      own.remove_prefix(std::max<ssize_t>(written, 0));
      offset += std::max<ssize_t>(written, 0);
    }
    // A network file system may report a full disk only now.
    if (descriptor >= 0 && close(descriptor) != 0 && error == 0) error = errno;
    if (error != 0) throw Error(std::generic_category().message(error));
  });
}

void pass_joined_text(const Communicator& communicator, std::string_view own,
                      const std::function<void(std::string_view)>& on_root) {
  constexpr Index piece_bytes = Index{1} << 24;
  const Partition parts = Partition::of_sizes(communicator, std::ssize(own));
  const Range mine = parts.part(communicator.rank());
  for (Index begin = 0; begin < parts.total(); begin += piece_bytes) {
    const Range shared = overlap(mine, {begin, begin + piece_bytes});
    std::vector<Index> counts(communicator.size(), 0);
    counts.front() = shared.size();
    const Array<char> piece = communicator.exchange<char>(
        shared.empty() ? "" : own.substr(shared.begin - mine.begin, shared.size()), counts);
    agree(communicator, [&] {
      if (communicator.is_root()) on_root({piece.data(), piece.size()});
    });
  }
}

}  // namespace cleave::io
