#pragma once

#include <petscpc.h>

#include "linalg/complement/bordered_cg.hpp"
#include "parallel/petsc.hpp"

namespace cleave::linalg {

/// BorderedCg with a PETSc preconditioner on the core, whose rows are divided among the ranks. A
/// subclass sets its type, which options under `petsc_prefix` may then change.
class PetscCore : public BorderedCg {
 protected:
  explicit PetscCore(const NormalSystem& system);

  [[nodiscard]] PC preconditioner() const { return preconditioner_.get(); }

 private:
  void prepare_core(const SparseMatrix& share) final;
  void solve_core(Span r) final;
  /// Returns whether the preconditioner could be made, with the diagonal raised by this share.
  bool set_up(const SparseMatrix& share, double shift);

  Partition rows_;
  PetscHandle<Mat, MatDestroy> matrix_;
  PetscHandle<PC, PCDestroy> preconditioner_;
  PetscHandle<Vec, VecDestroy> in_;
  PetscHandle<Vec, VecDestroy> out_;
  bool has_options_ = false;
};

}  // namespace cleave::linalg
