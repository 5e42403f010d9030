// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sparse_panel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "kernels/panel.hpp"

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using GatherTag = hn::CappedTag<double, 4>;

HWY_INLINE double sparse_dot(const double* values, const std::int32_t* indices, Index count,
                             const double* x) {
  const GatherTag tag;
  const hn::Rebind<std::int32_t, GatherTag> narrow;
  const hn::RebindToSigned<GatherTag> wide;
  const auto lanes = static_cast<Index>(hn::Lanes(tag));
  double total = 0;
  Index k = 0;
  if (count >= lanes) {
    auto totals = hn::Zero(tag);
    for (; k + lanes <= count; k += lanes) {
      const auto columns = hn::PromoteTo(wide, hn::LoadU(narrow, indices + k));
      totals = hn::MulAdd(hn::LoadU(tag, values + k), hn::GatherIndex(tag, x, columns), totals);
    }
    total = hn::GetLane(hn::SumOfLanes(tag, totals));
  }
  for (; k < count; ++k) total += values[k] * x[indices[k]];
  return total;
}

void sparse_panel(const SparseMatrix& matrix, const PanelWork& work) {
  const Index* starts = matrix.starts.data();
  const std::int32_t* indices = matrix.indices.data();
  const double* values = matrix.values.data();
  for (Index r = 0; r < std::max(work.dot_rows.size(), work.add_rows.size()); ++r) {
    if (r < work.dot_rows.size()) {
      const Index first = starts[work.dot_rows.begin + r];
      const Index count = starts[work.dot_rows.begin + r + 1] - first;
      __builtin_prefetch(values + first + 512, 0, 2);
      __builtin_prefetch(indices + first + 512, 0, 2);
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
