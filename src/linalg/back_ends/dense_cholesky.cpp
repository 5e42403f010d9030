#include "linalg/costs.hpp"
#include "linalg/normal_solver.hpp"
#include "linalg/shifted_cholesky.hpp"

namespace cleave::linalg {
namespace {

/// Each rank forms its rows' share of B' W B. Rank 0 gets the sum, factorises it and solves.
class DenseCholesky final : public NormalSolver {
 public:
  explicit DenseCholesky(const NormalSystem& system) : system_(system) {}

  static std::optional<Cost> estimate(const NormalSystem& system) {
    constexpr Index largest_order = 3000;  // 72 MB on every rank.
    const Index order = system.columns.global_size();
    if (system.whitener != nullptr || order > largest_order) return {};
    return Cost{system.columns.communicator().max(gram_nanoseconds(system.design)) +
                    cholesky_nanoseconds(static_cast<double>(order)),
                static_cast<double>(order * order * 8)};
  }

  void factor(ConstSpan w, ConstSpan d, double ridge) override {
    matrix_ = {};
    matrix_ = system_.design.gram(Side::rows, w).value_or(DenseMatrix{});
    communicator().sum_to_root(matrix_.values);
    if (!communicator().is_root()) return;
    for (Index j = 0; j < matrix_.rows; ++j) {
      matrix_.row(j)[j] += d[j] + ridge * system_.squares[j];
      if (system_.squares[j] > 0) continue;
      for (Index i = 0; i < matrix_.rows; ++i)
        matrix_.row(j)[i] = matrix_.row(i)[j] = i == j ? 1 : 0;
    }
    factorise_with_shift(matrix_);
  }

  double solve(Span r, double /*tolerance*/) override {
    if (communicator().is_root()) {
      for (std::size_t j = 0; j < r.size(); ++j) r[j] = system_.squares[j] > 0 ? r[j] : 0;
      solve_with_upper(matrix_, r);
    }
    communicator().broadcast_each(r);
    return 0;
  }

 private:
  [[nodiscard]] const Communicator& communicator() const { return system_.columns.communicator(); }

  NormalSystem system_;
  DenseMatrix matrix_;
};

}  // namespace

extern const BackEnd dense_cholesky = back_end_of<DenseCholesky>("dense Cholesky");

}  // namespace cleave::linalg
