#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace cleave {
namespace detail {

void* allocate_bulk(std::size_t bytes);
void release_bulk(void* memory) noexcept;

template <class T>
struct BulkAllocator {
  using value_type = T;

  BulkAllocator() = default;
  template <class U>
  BulkAllocator(const BulkAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_bulk(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) noexcept { release_bulk(memory); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BulkAllocator&) const = default;
};

}  // namespace detail

/// A vector for bulk data: aligned to cache lines, and on huge pages where the system has them.
/// `Array<double>(n)` and `resize(n)` leave new numbers unset; `Array<double>(n, 0.0)` sets them.
template <class T>
using Array = std::vector<T, detail::BulkAllocator<T>>;

}  // namespace cleave
