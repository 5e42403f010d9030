// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sparse_panel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "kernels/panel.hpp"

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {

// Gather and scatter instructions measure slower than plain loads, so this keeps independent sums
// in flight instead, and takes only fused multiply-adds from the instruction set.
HWY_INLINE double sparse_dot(const double* values, const std::int32_t* indices, Index count,
                             const double* x) {
  double even = 0;
  double odd = 0;
  Index k = 0;
  for (; k + 2 <= count; k += 2) {
    even += values[k] * x[indices[k]];
    odd += values[k + 1] * x[indices[k + 1]];
  }
  return (k < count ? even + values[k] * x[indices[k]] : even) + odd;
}

void sparse_panel(const SparseMatrix& matrix, const PanelWork& work) {
  const Index* starts = matrix.starts.data();
  const std::int32_t* indices = matrix.indices.data();
  const double* values = matrix.values.data();
  for (Index r = 0; r < std::max(work.dot_rows.size(), work.add_rows.size()); ++r) {
    if (r < work.dot_rows.size()) {
      const Index first = starts[work.dot_rows.begin + r];
      const Index count = starts[work.dot_rows.begin + r + 1] - first;
      __builtin_prefetch(values + first + 512);
      __builtin_prefetch(indices + first + 512);
      work.dots[r] += sparse_dot(values + first, indices + first, count, work.x);
    }
    if (r < work.add_rows.size() && work.factors[r] != 0) {
      const double factor = work.factors[r];
      const Index end = starts[work.add_rows.begin + r + 1];
      for (Index k = starts[work.add_rows.begin + r]; k < end; ++k) {
        work.sum[indices[k]] += factor * values[k];
      }
    }
  }
}

}  // namespace cleave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cleave::kernels {

HWY_EXPORT(sparse_panel);

void run_panel(const SparseMatrix& matrix, const PanelWork& work) {
  HWY_DYNAMIC_DISPATCH(sparse_panel)(matrix, work);
}

}  // namespace cleave::kernels
#endif
