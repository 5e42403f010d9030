#pragma once

// Login and compute nodes differ, so vector code is chosen at run time. Highway does that for whole
// files of kernels. This does it for plain loops inside a class.
namespace cleave::kernels {

#ifdef __x86_64__

template <class Work>
[[gnu::target("avx2,fma"), gnu::flatten]] auto with_avx2(const Work& work) {
  return work();
}

/// Returns work(), which is compiled a second time for wider vectors, with all that it calls
/// inline.
template <class Work>
auto with_wide_vectors(const Work& work) {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? with_avx2(work) : work();
}

#else

template <class Work>
auto with_wide_vectors(const Work& work) {
  return work();
}

#endif

}  // namespace cleave::kernels
