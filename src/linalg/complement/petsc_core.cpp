#include "linalg/complement/petsc_core.hpp"

#include <utility>

#include "kernels/spans.hpp"
#include "linalg/petsc_options.hpp"
#include "linalg/shifted_cholesky.hpp"

namespace cleave::linalg {
namespace {

/// Calls visit(row, column, value) for both triangles.
template <class Visit>
void for_each_mirrored(const SparseMatrix& lower, const Visit& visit) {
  for (Index a = 0; a < lower.rows; ++a) {
    for (Index k = lower.starts[a]; k < lower.starts[a + 1]; ++k) {
      const Index b = lower.indices[k];
      visit(a, b, lower.values[k]);
      if (a != b) visit(b, a, lower.values[k]);
    }
  }
}

}  // namespace

PetscCore::PetscCore(const NormalSystem& system)
    : BorderedCg(system), rows_(Partition::even(complement_.shape.core(), communicator().size())) {
  const PetscInt order = to_petsc_index(rows_.total(), "shared columns");
  const auto own = static_cast<PetscInt>(rows_.part(communicator().rank()).size());
  check_petsc(MatCreate(communicator().handle(), matrix_.out()));
  check_petsc(MatSetSizes(matrix_.get(), own, own, order, order));
  check_petsc(MatSetType(matrix_.get(), MATAIJ));
  std::vector<PetscInt> rows;
  std::vector<PetscInt> columns;
  for_each_mirrored(complement_.core, [&](Index a, Index b, double /*value*/) {
    rows.push_back(static_cast<PetscInt>(a));
    columns.push_back(static_cast<PetscInt>(b));
  });
  // PETSc sends each entry to the rank that owns its row, and adds up those that repeat.
  check_petsc(MatSetPreallocationCOO(matrix_.get(), std::ssize(rows), rows.data(), columns.data()));
  check_petsc(MatCreateVecs(matrix_.get(), in_.out(), out_.out()));
  check_petsc(PCCreate(communicator().handle(), preconditioner_.out()));
  check_petsc(PCSetOptionsPrefix(preconditioner(), petsc_prefix));
  check_petsc(PCSetOperators(preconditioner(), matrix_.get(), matrix_.get()));
}

bool PetscCore::set_up(const SparseMatrix& share, double shift) {
  std::vector<double> values;
  for_each_mirrored(share, [&](Index a, Index b, double value) {
    values.push_back(a == b ? value * (1 + shift) : value);
  });
  check_petsc(MatSetValuesCOO(matrix_.get(), values.data(), INSERT_VALUES));
  check_petsc(MatSetOption(matrix_.get(), MAT_SPD, PETSC_TRUE));
  if (!std::exchange(has_options_, true)) check_petsc(PCSetFromOptions(preconditioner()));
  check_petsc(PCSetFailedReason(preconditioner(), PC_NOERROR));
  check_petsc(PCSetUp(preconditioner()));
  PCFailedReason reason = PC_NOERROR;
  check_petsc(PCGetFailedReason(preconditioner(), &reason));
  return communicator().all(reason == PC_NOERROR);
}

void PetscCore::prepare_core(const SparseMatrix& share) {
  for (const double shift : diagonal_shifts) {
    if (set_up(share, shift)) return;
  }
  throw Error("PETSc's preconditioner for the normal equations could not be set up");
}

void PetscCore::solve_core(Span r) {
  const Span own = slice(r, rows_.part(communicator().rank()));
  Array<double> solved(own.size() + 1);  // PETSc refuses a null array.
  check_petsc(VecPlaceArray(in_.get(), own.data()));
  check_petsc(VecPlaceArray(out_.get(), solved.data()));
  const PetscErrorCode code = PCApply(preconditioner(), in_.get(), out_.get());
  check_petsc(VecResetArray(in_.get()));
  check_petsc(VecResetArray(out_.get()));
  check_petsc(code);
  std::ranges::copy(communicator().concatenate(ConstSpan(solved).first(own.size()), rows_.sizes()),
                    r.begin());
}

}  // namespace cleave::linalg
