// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/dense_panel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>

#include "kernels/panel.hpp"

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Rows of a matrix that is at least one vector wide. The last vector of a row overlaps the one
/// before it, and the lanes that it repeats are masked.
template <class Tag>
class DenseRows {
 public:
  DenseRows(const DenseMatrix& matrix, const PanelWork& work)
      : values_(matrix.values.data()),
        width_(matrix.columns),
        last_(width_ - lanes()),
        whole_((width_ - 1) / lanes() * lanes()),
        work_(work) {}

  void run() const {
    const Tag tag;
    const auto repeated = hn::FirstN(tag, whole_ - last_);
    const auto x_tail = work_.dot_rows.empty()
                            ? hn::Zero(tag)
                            : hn::IfThenZeroElse(repeated, hn::LoadU(tag, work_.x + last_));
    auto sum_tail = hn::Zero(tag);
    const Index dots = work_.dot_rows.size();
    const Index adds = work_.add_rows.size();
    Index dot = 0;
    Index add = 0;
    for (; dot + 4 <= std::min(dots, adds); dot += 4, add += 4) {
      group<4, 4>(dot, add, x_tail, sum_tail);
    }
    for (; dot + 4 <= dots; dot += 4) group<4, 0>(dot, 0, x_tail, sum_tail);
    for (; dot < dots; ++dot) group<1, 0>(dot, 0, x_tail, sum_tail);
    for (; add + 4 <= adds; add += 4) group<0, 4>(0, add, x_tail, sum_tail);
    for (; add < adds; ++add) group<0, 1>(0, add, x_tail, sum_tail);
    if (adds == 0) return;
    hn::StoreU(hn::Add(hn::LoadU(tag, work_.sum + last_), hn::IfThenZeroElse(repeated, sum_tail)),
               tag, work_.sum + last_);
  }

 private:
  using Vec = hn::Vec<Tag>;
  static Index lanes() { return static_cast<Index>(hn::Lanes(Tag())); }

  /// The dot products of `Dots` rows and the sum of `Adds` rows, in one loop over the columns.
  template <int Dots, int Adds>
  HWY_INLINE void group(Index dot, Index add, Vec x_tail, Vec& sum_tail) const {
    const Tag tag;
    const double* dotted = values_ + (work_.dot_rows.begin + dot) * width_;
    const double* added = values_ + (work_.add_rows.begin + add) * width_;
    // The rows that come from memory are prefetched in address order, a few pages ahead.
    const double* upcoming = (Dots > 0 ? dotted : added) + std::max<Index>(4 * width_, 512);
    std::array<Vec, 4> totals;
    std::array<Vec, 4> factors;
    for (int r = 0; r < Dots; ++r) {
      totals[r] = hn::Mul(hn::LoadU(tag, dotted + r * width_ + last_), x_tail);
    }
    for (int r = 0; r < Adds; ++r) {
      factors[r] = hn::Set(tag, work_.factors[add + r]);
      sum_tail = hn::MulAdd(factors[r], hn::LoadU(tag, added + r * width_ + last_), sum_tail);
    }
    prefetch(upcoming + 4 * whole_);
    for (Index j = 0; j < whole_; j += lanes()) {
      prefetch(upcoming + 4 * j);
      if constexpr (Dots > 0) {
        const Vec x = hn::LoadU(tag, work_.x + j);
        for (int r = 0; r < Dots; ++r) {
          totals[r] = hn::MulAdd(hn::LoadU(tag, dotted + r * width_ + j), x, totals[r]);
        }
      }
      if constexpr (Adds > 0) {
        Vec sum = hn::LoadU(tag, work_.sum + j);
        for (int r = 0; r < Adds; ++r) {
          sum = hn::MulAdd(factors[r], hn::LoadU(tag, added + r * width_ + j), sum);
        }
        hn::StoreU(sum, tag, work_.sum + j);
      }
    }
    for (int r = 0; r < Dots; ++r) {
      work_.dots[dot + r] += hn::GetLane(hn::SumOfLanes(tag, totals[r]));
    }
  }

  /// The cache lines of four vectors.
  static HWY_INLINE void prefetch(const double* address) {
    for (Index offset = 0; offset < 4 * lanes(); offset += 8) {
      __builtin_prefetch(address + offset);
    }
  }

  const double* values_;
  Index width_;
  Index last_;   ///< Where the last vector of a row starts.
  Index whole_;  ///< The columns that the vectors before it cover.
  PanelWork work_;
};

/// Uses the widest vectors, of at most `Lanes`, that a row can fill.
template <std::size_t Lanes>
void run_at_width(const DenseMatrix& matrix, const PanelWork& work) {
  using Tag = hn::CappedTag<double, Lanes>;
  if (matrix.columns >= static_cast<Index>(hn::Lanes(Tag()))) {
    DenseRows<Tag>(matrix, work).run();
  } else if constexpr (Lanes > 1) {
    run_at_width<Lanes / 2>(matrix, work);
  }
}

void dense_panel(const DenseMatrix& matrix, const PanelWork& work) {
  run_at_width<8>(matrix, work);
}

}  // namespace cleave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cleave::kernels {

HWY_EXPORT(dense_panel);

void run_panel(const DenseMatrix& matrix, const PanelWork& work) {
  HWY_DYNAMIC_DISPATCH(dense_panel)(matrix, work);
}

}  // namespace cleave::kernels
#endif
