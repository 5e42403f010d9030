#pragma once

#include <cstddef>

namespace cleave {

/// Asks for huge pages under a large allocation: fewer page faults and TLB misses, if it is
/// granted.
void advise_huge_pages(void* memory, std::size_t bytes);

}  // namespace cleave
