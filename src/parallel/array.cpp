#include "cleave/array.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "parallel/pages.hpp"

namespace cleave {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20U;

bool is_large(std::size_t bytes) { return bytes >= 2 * huge_page; }

}  // namespace

void advise_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (is_large(bytes) && std::align(huge_page, 1, memory, bytes) != nullptr)
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
}

void discard_pages(Span values) {
  void* memory = values.data();
  std::size_t bytes = values.size_bytes();
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % huge_page, MADV_DONTNEED);
}

void return_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void* detail::allocate_bulk(std::size_t bytes) {
  void* memory = nullptr;
  if (posix_memalign(&memory, is_large(bytes) ? huge_page : cache_line, bytes) != 0)
    throw std::bad_alloc();
  advise_huge_pages(memory, bytes);
  return memory;
}

void detail::release_bulk(void* memory) noexcept { std::free(memory); }

}  // namespace cleave
