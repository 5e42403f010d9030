#pragma once

#include <string>
#include <string_view>

#include "cleave/result.hpp"
#include "parallel/communicator.hpp"

namespace cleave {

/// What a job asks of each rank.
struct Sizing {
  double data_bytes = 0;
  double least_bytes = 0;  ///< No method does with less.
  double peak_bytes = 0;   ///< Enough for most.
  Traffic iteration;
};

/// Collective. Throws InputError on every rank if what a rank needs at least is beyond its own
/// limit, or if what the ranks of a node need is beyond the node's.
void require_memory(const Communicator& communicator, double bytes, std::string_view purpose);

/// Collective. Whether every rank can take these bytes within half of its limit, and of its node's.
[[nodiscard]] bool has_memory(const Communicator& communicator, double bytes);

/// Such as "1.25 GB".
[[nodiscard]] std::string describe_bytes(double bytes);

}  // namespace cleave
