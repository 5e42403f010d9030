#include <petscmat.h>

#include <cmath>

#include "kernels/spans.hpp"
#include "linalg/complement/dense_solver.hpp"
#include "linalg/costs.hpp"
#include "linalg/petsc_options.hpp"
#include "linalg/shifted_cholesky.hpp"
#include "parallel/local_transpose.hpp"
#include "parallel/petsc.hpp"

namespace cleave::linalg {
namespace {

/// Dense Cholesky over all ranks, by ScaLAPACK. Each rank still forms its rows' share as a whole
/// matrix.
///
/// PETSc needs as many rows on every rank, so the matrix is padded with an identity.
class DistributedCholesky final : public DenseSolver {
 public:
  explicit DistributedCholesky(const NormalSystem& system)
      : DenseSolver(system),
        order_(complement_.shape.order()),
        height_((order_ + communicator().size() - 1) / communicator().size()),
        own_(rows_of(communicator().rank())) {}

  static std::optional<Cost> estimate(const NormalSystem& system) {
    // Dealing the matrix out in blocks, and the factorisation's own messages.
    constexpr double nanoseconds_per_entry = 30;
    constexpr double efficiency = 0.8;
    const Communicator& communicator = system.columns.communicator();
    if (system.whitener != nullptr || !petsc_has("scalapack") ||
        system.columns.shared() < communicator.size())
      return {};
    const auto order = static_cast<double>(system.columns.shared());
    const double ranks = communicator.size();
    return Cost{communicator.max(gram_nanoseconds(system.design)) +
                    nanoseconds_per_entry * square(order) / std::sqrt(ranks) +
                    cholesky_nanoseconds(order) / (efficiency * ranks),
                sizeof(double) * square(order) * (1 + 3 / ranks)};
  }

 private:
  using Handle = PetscHandle<Mat, MatDestroy>;

  /// Without the padding.
  [[nodiscard]] Range rows_of(int rank) const {
    return {std::min(rank * height_, order_), std::min((rank + 1) * height_, order_)};
  }

  void factor_sum(DenseMatrix& share, ConstSpan d) override {
    std::vector<Index> counts(communicator().size());
    for (int rank = 0; rank < communicator().size(); ++rank)
      counts[rank] = rows_of(rank).size() * order_;
    factor_.reset();
    Array<double> own_rows = communicator().sum_and_scatter(share.values, counts);
    add_diagonal(d, own_, own_rows);
    for (const double shift : diagonal_shifts) {
      if (try_factor(own_rows, shift)) return;
    }
    throw Error("ScaLAPACK could not factorise the normal equations");
  }

  bool try_factor(ConstSpan own_rows, double shift) {
    const PetscInt padded = to_petsc_index(height_ * communicator().size(), "shared columns");
    const auto height = static_cast<PetscInt>(height_);
    Handle by_rows;
    check_petsc(MatCreateDense(communicator().handle(), height, height, padded, padded, nullptr,
                               by_rows.out()));
    double* by_columns = nullptr;
    check_petsc(MatDenseGetArrayWrite(by_rows.get(), &by_columns));
    std::fill_n(by_columns, height_ * padded, 0.0);
    copy_transposed(own_rows.data(), own_.size(), order_, by_columns, height_);
    for (Index i = 0; i < height_; ++i) {
      const Index row = communicator().rank() * height_ + i;
      double& diagonal = by_columns[row * height_ + i];
      diagonal = row < order_ ? shifted(diagonal, complement_.diagonal_terms[row], shift) : 1;
    }
    check_petsc(MatDenseRestoreArrayWrite(by_rows.get(), &by_columns));
    check_petsc(MatAssemblyBegin(by_rows.get(), MAT_FINAL_ASSEMBLY));
    check_petsc(MatAssemblyEnd(by_rows.get(), MAT_FINAL_ASSEMBLY));
    factor_ = std::make_unique<Handle>();
    check_petsc(MatConvert(by_rows.get(), MATSCALAPACK, MAT_INITIAL_MATRIX, factor_->out()));
    MatFactorInfo settings;
    check_petsc(MatFactorInfoInitialize(&settings));
    // PETSc reports a matrix that is not definite as an error.
    return communicator().all(MatCholeskyFactor(factor_->get(), nullptr, &settings) == 0);
  }

  double solve_complement(Span r, double /*tolerance*/) override {
    PetscHandle<Vec, VecDestroy> in;
    PetscHandle<Vec, VecDestroy> out;
    check_petsc(MatCreateVecs(factor_->get(), out.out(), in.out()));
    double* values = nullptr;
    check_petsc(VecGetArray(in.get(), &values));
    std::fill_n(values, height_, 0.0);
    std::ranges::copy(slice(r, own_), values);
    check_petsc(VecRestoreArray(in.get(), &values));
    check_petsc(MatSolve(factor_->get(), in.get(), out.get()));
    check_petsc(VecGetArray(out.get(), &values));
    std::ranges::copy(communicator().concatenate(ConstSpan(values, own_.size())), r.begin());
    check_petsc(VecRestoreArray(out.get(), &values));
    return 0;
  }

  Index order_;
  Index height_;  ///< A rank's rows, with any padding.
  Range own_;
  std::unique_ptr<Handle> factor_;
};

}  // namespace

extern const BackEnd distributed_cholesky =
    back_end_of<DistributedCholesky>("distributed-cholesky");

}  // namespace cleave::linalg
