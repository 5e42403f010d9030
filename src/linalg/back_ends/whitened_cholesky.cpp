#include <cblas.h>

#include <cmath>

#include "kernels/select.hpp"
#include "kernels/spans.hpp"
#include "linalg/costs.hpp"
#include "linalg/normal_solver.hpp"
#include "linalg/shifted_cholesky.hpp"

namespace cleave::linalg {
namespace {

/// Dense Cholesky on B L'^-1, whose columns are nearly orthonormal. Whitening the rows before their
/// products are summed keeps the digits that the sum would lose. Other columns stay at 0, and
/// only they can be held: d must be finite.
class WhitenedCholesky final : public NormalSolver {
 public:
  explicit WhitenedCholesky(const NormalSystem& system)
      : design_(system.design),
        communicator_(system.columns.communicator()),
        lower_(*system.whitener->lower),
        columns_(system.whitener->columns),
        order_(std::ssize(columns_)) {}

  static std::optional<Cost> estimate(const NormalSystem& system) {
    if (system.whitener == nullptr) return {};
    const auto order = static_cast<double>(system.whitener->columns.size());
    const auto rows = static_cast<double>(system.columns.communicator().max(system.design.rows()));
    return Cost{2 * blas_nanoseconds * rows * square(order) + cholesky_nanoseconds(order),
                16 * square(order)};
  }

  void factor(ConstSpan w, ConstSpan d, double ridge) override {
    matrix_ = {};
    matrix_ = zeros();
    add_own_rows(w);
    communicator_.sum_to_root(matrix_.values);
    if (!communicator_.is_root()) return;
    for (Index j = 0; j < order_; ++j) matrix_.row(j)[j] += ridge;
    if (sum(d) != 0) {
      DenseMatrix rows = zeros();
      for (Index j = 0; j < order_; ++j) rows.row(j)[j] = std::sqrt(d[columns_[j]]);
      whiten_and_add(rows, order_);
    }
    factorise_with_shift(matrix_);
  }

  double solve(Span r, double /*tolerance*/) override {
    if (communicator_.is_root()) {
      std::vector<double> z = picked(r, columns_);
      solve_with_lower(lower_, false, z);
      solve_with_upper(matrix_, z);
      solve_with_lower(lower_, true, z);
      std::ranges::fill(r, 0);
      for (Index j = 0; j < order_; ++j) r[columns_[j]] = z[j];
    }
    communicator_.broadcast_each(r);
    return 0;
  }

 private:
  [[nodiscard]] DenseMatrix zeros() const {
    return {order_, order_, Array<double>(order_ * order_, 0.0)};
  }

  void add_own_rows(ConstSpan w) {
    DenseMatrix panel{chunk_size, order_, Array<double>(chunk_size * order_)};
    std::vector<double> row(design_.columns());
    for_each_chunk({0, design_.rows()}, [&](Range rows) {
      for (Index i = rows.begin; i < rows.end; ++i) {
        std::ranges::copy(design_.offsets(), row.begin());
        kernels::add_row(design_.features().lines(), i, 1, row);
        const double scale = std::sqrt(w[i]);
        for (Index j = 0; j < order_; ++j) panel.row(i - rows.begin)[j] = scale * row[columns_[j]];
      }
      whiten_and_add(panel, rows.size());
    });
  }

  /// rows <- rows L'^-1, and matrix += rows' rows
  void whiten_and_add(DenseMatrix& rows, Index count) {
    const auto order = static_cast<int>(order_);
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                static_cast<int>(count), order, 1, lower_.values.data(),
                static_cast<int>(lower_.columns), rows.values.data(), order);
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, order, static_cast<int>(count), 1,
                rows.values.data(), order, 1, matrix_.values.data(), order);
  }

  const operators::Design& design_;
  Communicator communicator_;
  const DenseMatrix& lower_;
  const std::vector<Index>& columns_;
  Index order_;
  DenseMatrix matrix_;
};

}  // namespace

extern const BackEnd whitened_cholesky = back_end_of<WhitenedCholesky>("whitened-cholesky");

}  // namespace cleave::linalg
