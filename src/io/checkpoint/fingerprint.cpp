#include "io/checkpoint/fingerprint.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <numeric>

#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {

Index joint_value(const Communicator& communicator, const Checksum& own) {
  Checksum all;
  for (const Checksum& part : communicator.gather(own)) all.add(part);
  return all.value();
}

std::string fingerprint(const Communicator& communicator, std::span<const std::string> paths) {
  constexpr Index block_bytes = Index{1} << 20;
  std::vector<Index> sizes = agree(communicator, [&] {
    std::vector<Index> found;
    for (const std::string& path : communicator.is_root() ? paths : paths.first(0)) {
      std::error_code error;
      found.push_back(static_cast<Index>(std::filesystem::file_size(path, error)));
      if (error) throw InputError(fmt::format("cannot read {}: {}", path, error.message()));
    }
    return found;
  });
  communicator.broadcast_sequence(sizes);
  std::vector<Index> first_blocks = {0};
  for (const Index size : sizes)
    first_blocks.push_back(first_blocks.back() + size / block_bytes + 1);
  const Range share = even_share(communicator, first_blocks.back());

  const Checksum own = agree(communicator, [&] {
    Checksum checksum;
    std::string bytes;
    for (std::size_t k = 0; k < paths.size(); ++k) {
      const Range blocks = overlap(share, {first_blocks[k], first_blocks[k + 1]});
      if (blocks.empty()) continue;
      std::ifstream file(paths[k], std::ios::binary);
      for (Index block = blocks.begin; block < blocks.end; ++block) {
        const Index offset = (block - first_blocks[k]) * block_bytes;
        bytes.resize(std::min(block_bytes, sizes[k] - offset));
        if (!file.seekg(offset).read(bytes.data(), std::ssize(bytes)))
          throw InputError("cannot read " + paths[k]);
        checksum.add_bytes(block * block_bytes / 8, bytes);
      }
    }
    return checksum;
  });
  return fmt::format("{} bytes with the checksum {:013x}", std::reduce(sizes.begin(), sizes.end()),
                     joint_value(communicator, own));
}

}  // namespace cleave::io
