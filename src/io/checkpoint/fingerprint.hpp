#pragma once

#include <span>
#include <string>

#include "kernels/checksum.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. The value of the ranks' checksums together.
[[nodiscard]] Index joint_value(const Communicator& communicator, const Checksum& own);

/// Collective. The size and a checksum of the files' bytes, in this order, whatever their names.
/// Each rank reads a share.
[[nodiscard]] std::string fingerprint(const Communicator& communicator,
                                      std::span<const std::string> paths);

}  // namespace cleave::io
