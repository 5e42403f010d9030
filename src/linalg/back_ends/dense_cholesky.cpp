#include "linalg/complement/dense_solver.hpp"
#include "linalg/costs.hpp"
#include "linalg/shifted_cholesky.hpp"

namespace cleave::linalg {
namespace {

/// Rank 0 gets the sum of the ranks' shares, factorises it with LAPACK, and solves. With several
/// ranks this is estimated to be fastest only for a small matrix.
class DenseCholesky final : public DenseSolver {
 public:
  explicit DenseCholesky(const NormalSystem& system) : DenseSolver(system) {}

  static std::optional<Cost> estimate(const NormalSystem& system) {
    if (system.whitener != nullptr) return {};
    const auto order = static_cast<double>(system.columns.shared());
    return Cost{system.columns.communicator().max(gram_nanoseconds(system.design)) +
                    cholesky_nanoseconds(order),
                2 * sizeof(double) * order * order};
  }

 private:
  void factor_sum(DenseMatrix& share, ConstSpan d) override {
    communicator().sum_to_root(share.values);
    if (!communicator().is_root() || share.rows == 0) return;
    add_diagonal(d, {0, share.rows}, share.values);
    factorise_with_shift(share, complement_.diagonal_terms);
  }

  double solve_complement(Span r, double /*tolerance*/) override {
    if (communicator().is_root() && !r.empty()) solve_with_upper(complement_.border, r);
    communicator().broadcast_each(r);
    return 0;
  }
};

}  // namespace

extern const BackEnd dense_cholesky = back_end_of<DenseCholesky>("dense-cholesky");

}  // namespace cleave::linalg
