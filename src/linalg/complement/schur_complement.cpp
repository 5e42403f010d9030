#include "linalg/complement/schur_complement.hpp"

#include <cblas.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/gram.hpp"
#include "kernels/spans.hpp"
#include "kernels/wide_vectors.hpp"
#include "parallel/activity.hpp"

namespace cleave::linalg {
namespace {

/// Short loops run in whole vectors of this length, and add zeros past their ends.
constexpr Index lanes = 4;

constexpr Index in_whole_vectors(Index count) { return (count + lanes - 1) / lanes * lanes; }

}  // namespace

/// One call of `form`. `Width` is a whole number of vectors that holds the dense columns, or 0 if
/// they are so many that their products are left to BLAS.
template <Index Width>
class SchurComplement::Former {
 public:
  explicit Former(SchurComplement& complement)
      : s_(complement),
        entries_(s_.design_, s_.shape),
        features_(std::get_if<DenseMatrix>(&s_.design_.features().lines())),
        feature_count_(features_ == nullptr ? 0 : features_->columns),
        dense_(s_.shape.dense),
        stride_(s_.shape.border),
        border_(s_.border.values.data()),
        offsets_(width(), 0.0),
        panel_(chunk_size * width(), 0.0),
        positions_(s_.shape.order()),
        values_(s_.shape.order()),
        sums_(s_.shape.order() + width(), 0.0),
        heaviest_(sums_.size(), 0.0),
        m_(sums_.size() + lanes),
        h_(m_.size()) {
    std::copy_n(s_.design_.offsets().begin(), feature_count_, offsets_.begin());
    if (s_.design_.has_ones()) offsets_[dense_ - 1] = 1;
  }

  void run(ConstSpan w, ConstSpan level_d) {
    for (Index level = 0; level < s_.sparse_sums_.rows; ++level)
      eliminate(level, w, level_d[level]);
    const operators::FactorCodes* factors = s_.design_.factors();
    for (Index i = factors == nullptr ? 0 : factors->level_starts.back(); i < s_.design_.rows();
         ++i)
      add_row(i, w[i]);
    flush_panel();
    // The rows' squares have gone to the terms alone.
    for (Index a = dense_; a < s_.shape.order(); ++a) at(a, a) += s_.diagonal_terms[a];
    add_scaled(1, heavy_terms_, s_.diagonal_terms);
  }

 private:
  [[nodiscard]] Index width() const { return Width > 0 ? Width : dense_; }

  /// For a >= b.
  double& at(Index a, Index b) {
    if (b < stride_) return border_[a * stride_ + b];
    SparseMatrix& lower = s_.core;
    const auto first = lower.indices.begin() + lower.starts[a - stride_];
    const auto last = lower.indices.begin() + lower.starts[a - stride_ + 1] - 1;
    return lower.values[(a == b ? last : std::lower_bound(first, last, b - stride_)) -
                        lower.indices.begin()];
  }

  /// dense = the row's dense entries times `scale`
  void load_dense(Index row, double scale, double* dense) const {
    const double* offsets = offsets_.data();
    const double* cells =
        features_ == nullptr ? offsets : features_->values.data() + row * feature_count_;
    if (Width > 0 && features_ != nullptr &&
        row * feature_count_ + Width <= std::ssize(features_->values)) {
      // Whole vectors are read, and what belongs to the next row is dropped.
      for_each_index(Width, [=, count = feature_count_](Index j) {
        const double cell = cells[j];
        dense[j] = scale * ((j < count ? cell : 0) + offsets[j]);
      });
      return;
    }
    for_each_index(feature_count_, [=](Index j) { dense[j] = scale * (cells[j] + offsets[j]); });
    for (Index j = feature_count_; j < width(); ++j) dense[j] = scale * offsets[j];
  }

  /// S += weight b b', and `sums_` += weight b
  void add_row(Index row, double weight) {
    if (weight == 0) return;
    const double root = std::sqrt(weight);
    double* dense = panel_.data() + panel_count_ * width();
    load_dense(row, root, dense);
    double* sums = sums_.data();
    for_each_index(width(),
                   [=, total = dense_total_.data()](Index j) { total[j] += root * dense[j]; });
    Index count = 0;
    entries_.for_each_in_row(row, [&](Index a, double value) {
      const double weighted = weight * value;
      sums[a] += weighted;
      s_.diagonal_terms[a] += weighted * value;
      for_each_index(width(), [=, cross = border_ + a * stride_, scale = root * value](Index j) {
        cross[j] += scale * dense[j];
      });
      for (Index l = 0; l < count; ++l)
        at(std::max(a, positions_[l]), std::min(a, positions_[l])) += weighted * values_[l];
      positions_[count] = a;
      values_[count++] = value;
    });
    if (++panel_count_ == chunk_size) flush_panel();
  }

  /// Adds the products of the dense entries of the rows that wait in the panel.
  void flush_panel() {
    const Index count = std::exchange(panel_count_, 0);
    if (dense_ == 0 || count == 0) return;
    if constexpr (Width > 0) {
      for (Index a = 0; a < dense_; a += lanes) {
        std::array<std::array<double, Width>, lanes> block{};
        for (const double* row = panel_.data(); row < panel_.data() + count * Width; row += Width) {
          for (Index k = 0; k < lanes; ++k)
            for_each_index(Width, [&](Index j) { block[k][j] += row[a + k] * row[j]; });
        }
        for (Index k = 0; k < std::min(lanes, dense_ - a); ++k) {
          add_scaled(1, ConstSpan(block[k]).first(a + k + 1), s_.border.row(a + k));
          s_.diagonal_terms[a + k] += block[k][a + k];
        }
      }
    } else {
      const auto order = static_cast<int>(dense_);
      cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, order, static_cast<int>(count), 1,
                  panel_.data(), order, 1, border_, static_cast<int>(stride_));
      for (Index i = 0; i < count; ++i) {
        for_each_index(dense_, [row = panel_.data() + i * dense_, terms = s_.diagonal_terms.data()](
                                   Index j) { terms[j] += square(row[j]); });
      }
    }
  }

  // With h the heaviest row, of weight w_h, and m and W the sums over the other rows, the level's
  // terms are those rows' own, plus (w_h (W + d) h h' - m m' - w_h (m h' + h m')) / D.
  void eliminate(Index level, ConstSpan w, double d) {
    const Range rows = s_.design_.factors()->rows_of(level);
    if (rows.empty()) {
      s_.reciprocal_pivots_[level] = d > 0 ? 1 / d : 0;
      std::ranges::fill(s_.dense_sums_.row(level), 0);
      return;
    }
    Index heaviest = rows.begin;
    double w_h = w[heaviest];
    for (Index i = rows.begin + 1; i < rows.end; ++i) {
      heaviest = w[i] > w_h ? i : heaviest;
      w_h = std::max(w_h, w[i]);
    }
    std::fill_n(dense_total_.begin(), width(), 0.0);
    double others = 0;
    for (Index k = rows.begin; k + 1 < rows.end; ++k) {
      const Index i = k + (k >= heaviest ? 1 : 0);
      others += w[i];
      add_row(i, w[i]);
    }
    const double pivot = w_h + others + d;
    const double reciprocal = s_.reciprocal_pivots_[level] = pivot > 0 ? 1 / pivot : 0;
    const Index count = gather(level, heaviest, w_h);
    add_rank_two(count, -reciprocal, -w_h * reciprocal,
                 d == infinity ? w_h : w_h * reciprocal * (others + d));
  }

  /// Sets m, h and their positions, on the level's own columns, and returns their number. Stores
  /// m_l.
  Index gather(Index level, Index heaviest, double w_h) {
    load_dense(heaviest, 1, h_.data());
    entries_.for_each_in_row(heaviest, [&](Index a, double value) { heaviest_[a] = value; });
    const Span dense_sums = s_.dense_sums_.row(level);
    for (Index k = 0; k < dense_; ++k) {
      positions_[k] = k;
      m_[k] = dense_total_[k];
      dense_sums[k] = m_[k] + w_h * h_[k];
    }
    SparseMatrix& sparse = s_.sparse_sums_;
    Index count = dense_;
    for (Index k = sparse.starts[level]; k < sparse.starts[level + 1]; ++k, ++count) {
      const Index a = positions_[count] = sparse.indices[k];
      m_[count] = std::exchange(sums_[a], 0);
      h_[count] = std::exchange(heaviest_[a], 0);
      sparse.values[k] = m_[count] + w_h * h_[count];
    }
    return count;
  }

  /// S += of_mm m m' + of_mh (m h' + h m') + of_hh h h'
  void add_rank_two(Index count, double of_mm, double of_mh, double of_hh) {
    // The first columns usually have the positions 0, 1, 2 and so on, and then need no scatter.
    Index leading = 0;
    while (leading < std::min(count, stride_) && positions_[leading] == leading) ++leading;
    const Index in_border =
        std::lower_bound(positions_.begin() + leading, positions_.begin() + count, stride_) -
        positions_.begin();
    const Index padded = in_whole_vectors(leading);
    leading_m_.resize(padded);
    leading_h_.resize(padded);
    for (Index l = 0; l < padded; ++l) {
      leading_m_[l] = l < leading ? m_[l] : 0;
      leading_h_[l] = l < leading ? h_[l] : 0;
    }
    for (Index k = 0; k < count; ++k) {
      const Index a = positions_[k];
      const double u = of_mm * m_[k] + of_mh * h_[k];
      const double v = of_mh * m_[k] + of_hh * h_[k];
      heavy_terms_[a] += of_hh * square(h_[k]);
      double* line = border_ + a * stride_;
      for (Index first = 0; first < std::min(k + 1, leading); first += lanes) {
        for_each_index(lanes, [=, m = leading_m_.data() + first, h = leading_h_.data() + first](
                                  Index l) { line[first + l] += u * m[l] + v * h[l]; });
      }
      for (Index l = leading; l < std::min(k + 1, in_border); ++l)
        line[positions_[l]] += u * m_[l] + v * h_[l];
      for (Index l = in_border; l <= k; ++l) at(a, positions_[l]) += u * m_[l] + v * h_[l];
    }
  }

  SchurComplement& s_;
  SparseEntries entries_;
  const DenseMatrix* features_;  ///< Null if they are sparse.
  Index feature_count_;
  Index dense_;
  Index stride_;
  double* border_;
  std::vector<double> offsets_;  ///< Of the dense columns, with 1 for the ones.
  Array<double> panel_;
  Index panel_count_ = 0;
  // The sparse entries of one row, or the positions of one level.
  std::vector<Index> positions_;
  std::vector<double> values_;
  // By position: m, h, and the heaviest rows' part of the diagonal's terms.
  std::vector<double> dense_total_ = std::vector<double>(width());
  std::vector<double> sums_;
  std::vector<double> heaviest_;
  std::vector<double> heavy_terms_ = std::vector<double>(s_.shape.order(), 0.0);
  // On one level's own columns.
  std::vector<double> m_;
  std::vector<double> h_;
  std::vector<double> leading_m_;
  std::vector<double> leading_h_;
};

SchurComplement::SchurComplement(const operators::Design& design, ComplementShape given)
    : shape(std::move(given)),
      core(shape.core() > 0 ? core_pattern(design, shape) : SparseMatrix()),
      design_(design),
      sparse_sums_(group_pattern(design, shape, 0, false)),
      reciprocal_pivots_(sparse_sums_.rows) {
  dense_sums_ = {sparse_sums_.rows, shape.dense, Array<double>(sparse_sums_.rows * shape.dense)};
  sparse_sums_.values.resize(sparse_sums_.indices.size());
}

bool SchurComplement::form_as_gram(ConstSpan w) {
  if (design_.factors() != nullptr ||
      !std::holds_alternative<DenseMatrix>(design_.features().lines()))
    return false;
  border = {};
  std::optional<DenseMatrix> gram = design_.gram(Side::rows, w);
  if (!gram) return false;
  border = std::move(*gram);
  kernels::mirror(border, kernels::Triangle::upper);
  diagonal_terms.resize(shape.order());
  for (Index a = 0; a < shape.order(); ++a) diagonal_terms[a] = std::abs(border.row(a)[a]);
  return true;
}

void SchurComplement::form(ConstSpan w, ConstSpan level_d) {
  const Timed timed(Activity::kernels);
  if (form_as_gram(w)) return;
  border.rows = shape.order();
  border.columns = shape.border;
  // The last line's whole vectors may run past its end.
  border.values.assign(border.rows * border.columns + 3 * lanes, 0.0);
  std::ranges::fill(core.values, 0);
  diagonal_terms.assign(shape.order(), 0.0);
  const auto run = [&](auto former) {
    kernels::with_wide_vectors([&] { former.run(w, level_d); });
  };
  if (shape.dense <= lanes) {
    run(Former<lanes>(*this));
  } else if (shape.dense <= 2 * lanes) {
    run(Former<2 * lanes>(*this));
  } else if (shape.dense <= 3 * lanes) {
    run(Former<3 * lanes>(*this));
  } else {
    run(Former<0>(*this));
  }
  border.values.resize(border.rows * border.columns);
}

void SchurComplement::reduce(ConstSpan levels, Span shared) const {
  for (Index level = 0; level < sparse_sums_.rows; ++level) {
    const double share = -levels[level] * reciprocal_pivots_[level];
    add_scaled(share, dense_sums_.row(level), shared);
    for (Index k = sparse_sums_.starts[level]; k < sparse_sums_.starts[level + 1]; ++k)
      shared[sparse_sums_.indices[k]] += share * sparse_sums_.values[k];
  }
}

void SchurComplement::back_substitute(ConstSpan shared, Span levels) const {
  for (Index level = 0; level < sparse_sums_.rows; ++level) {
    const double fitted =
        dot(dense_sums_.row(level), shared) +
        sum_over({sparse_sums_.starts[level], sparse_sums_.starts[level + 1]},
                 [&](Index k) { return sparse_sums_.values[k] * shared[sparse_sums_.indices[k]]; });
    levels[level] = (levels[level] - fitted) * reciprocal_pivots_[level];
  }
}

}  // namespace cleave::linalg
