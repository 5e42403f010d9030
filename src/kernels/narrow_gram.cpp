// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/narrow_gram.cpp"
#include "kernels/narrow_gram.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace cleave::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Sums the products of a few rows at a time, which are padded to whole vectors. A row is followed
/// by a 1, whose products are the weighted sums.
class NarrowGram {
 public:
  explicit NarrowGram(Index columns)
      : width_((columns / lanes + 1) * lanes),
        panel_(height * width_, 0.0),
        total_(width_ * width_, 0.0) {}

  void add(const DenseMatrix& matrix, ConstSpan weights) {
    for (Index next = 0; next < matrix.rows;) {
      for (count_ = 0; count_ < height && next < matrix.rows; ++next) {
        if (weights[next] == 0) continue;
        const double scale = std::sqrt(weights[next]);
        const double* row = matrix.row(next).data();
        double* scaled = &panel_[count_++ * width_];
#pragma omp simd
        for (Index j = 0; j < matrix.columns; ++j) scaled[j] = scale * row[j];
        scaled[matrix.columns] = scale;
      }
      upcoming_ = matrix.values.data() + next * matrix.columns;
      upcoming_end_ = matrix.values.data() + std::min(next + height, matrix.rows) * matrix.columns;
      for (Index i = 0; i < width_; i += lanes) {
        Index j = i;
        for (; j + 3 * lanes <= width_; j += 3 * lanes) add_tile<3>(i, j);
        if (j + 2 * lanes == width_) add_tile<2>(i, j);
        if (j + lanes == width_) add_tile<1>(i, j);
      }
    }
  }

  [[nodiscard]] double total(Index i, Index j) const { return total_[i * width_ + j]; }

 private:
  using Tag = hn::CappedTag<double, 8>;
  static constexpr Index lanes = hn::MaxLanes(Tag());
  static constexpr Index height = 32;

  /// A tile of as many rows as a vector has lanes, which fills the registers.
  template <int Vectors>
  HWY_INLINE void add_tile(Index top, Index left) {
    const Tag tag;
    double* corner = &total_[top * width_ + left];
    std::array<std::array<hn::Vec<Tag>, Vectors>, lanes> tile;
    for (Index r = 0; r < lanes; ++r) {
      for (int v = 0; v < Vectors; ++v)
        tile[r][v] = hn::LoadU(tag, corner + r * width_ + v * lanes);
    }
    const double* upcoming = upcoming_;
    const double* factors = &panel_[top];
    const double* vectors = &panel_[left];
    const Index stride = upcoming < upcoming_end_ ? 8 : 0;
    for (Index k = count_; k > 0; --k, factors += width_, vectors += width_, upcoming += stride) {
      // The next panel comes from memory meanwhile.
      __builtin_prefetch(upcoming, 0, 2);
      for (Index r = 0; r < lanes; ++r) {
        for (int v = 0; v < Vectors; ++v) {
          tile[r][v] =
              hn::MulAdd(hn::Set(tag, factors[r]), hn::LoadU(tag, vectors + v * lanes), tile[r][v]);
        }
      }
    }
    upcoming_ = upcoming;
    for (Index r = 0; r < lanes; ++r) {
      for (int v = 0; v < Vectors; ++v)
        hn::StoreU(tile[r][v], tag, corner + r * width_ + v * lanes);
    }
  }

  Index width_;
  Array<double> panel_;
  Array<double> total_;
  Index count_ = 0;  ///< Rows in the panel.
  const double* upcoming_ = nullptr;
  const double* upcoming_end_ = nullptr;
};

void narrow_gram(const DenseMatrix& matrix, ConstSpan weights, DenseMatrix& result, Span sums) {
  NarrowGram gram(matrix.columns);
  gram.add(matrix, weights);
  for (Index i = 0; i < matrix.columns; ++i) {
    for (Index j = i; j < matrix.columns; ++j) result.row(i)[j] += gram.total(i, j);
    if (!sums.empty()) sums[i] += gram.total(i, matrix.columns);
  }
}

}  // namespace cleave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cleave::kernels {

HWY_EXPORT(narrow_gram);

void add_narrow_gram(const DenseMatrix& matrix, ConstSpan weights, DenseMatrix& result, Span sums) {
  HWY_DYNAMIC_DISPATCH(narrow_gram)(matrix, weights, result, sums);
}

}  // namespace cleave::kernels
#endif
