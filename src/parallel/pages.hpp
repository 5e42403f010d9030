#pragma once

#include <cstddef>

#include "cleave/types.hpp"

namespace cleave {

/// Asks for huge pages under a large allocation, for fewer page faults and TLB misses.
void advise_huge_pages(void* memory, std::size_t bytes);

/// Gives the system back the huge pages within values that will not be read again.
void discard_pages(Span values);

/// Gives the system back the freed memory that the allocator has kept, where it can.
void return_freed_memory();

}  // namespace cleave
