#include "cleave/array.hpp"

#include <sys/mman.h>

#include <cstdlib>

namespace cleave::detail {

void* allocate_bulk(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const bool is_large = bytes >= 2 * huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, is_large ? huge_page : cache_line, bytes) != 0) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  // Only advice: fewer page faults and TLB misses where it is taken.
  if (is_large) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void release_bulk(void* memory) noexcept { std::free(memory); }

}  // namespace cleave::detail
