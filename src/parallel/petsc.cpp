#include "parallel/petsc.hpp"

#include <fmt/core.h>

#include <type_traits>

#include "parallel/communicator.hpp"

namespace cleave {
namespace {

static_assert(std::is_same_v<PetscScalar, double>, "PETSc must be built for real doubles");

int end_petsc(MPI_Comm /*self*/, int /*key*/, void* /*value*/, void* /*state*/) {
  return PetscFinalizeCalled == PETSC_TRUE ? MPI_SUCCESS : PetscFinalize();
}

void start_petsc() {
  // The caller's communicator may leave ranks out, so starting must not wait for the world.
  PETSC_COMM_WORLD = MPI_COMM_SELF;
  check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check_petsc(PetscInitializeNoArguments());
  // MPI_Finalize deletes the attributes of MPI_COMM_SELF first, while MPI still works.
  int key = MPI_KEYVAL_INVALID;
  check_mpi(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, end_petsc, &key, nullptr));
  check_mpi(MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr));
}

}  // namespace

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  char* detail = nullptr;
  PetscErrorMessage(code, &kind, &detail);
  throw Error(fmt::format("PETSc failed: {} {}", kind == nullptr ? "" : kind,
                          detail == nullptr ? "" : detail));
}

PetscInt to_petsc_index(Index count, const char* what) {
  if (count > PETSC_MAX_INT) {
    throw InputError(fmt::format(
        "the problem has {} {}, but this PETSc counts to {}: build with one that has 64-bit "
        "indices (on Debian, libpetsc64-real-dev)",
        count, what, PETSC_MAX_INT));
  }
  return static_cast<PetscInt>(count);
}

PetscHandle<Vec, VecDestroy> sequential_view(ConstSpan values) {
  PetscHandle<Vec, VecDestroy> vector;
  check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, static_cast<PetscInt>(values.size()),
                                    values.data(), vector.out()));
  return vector;
}

PetscScope::PetscScope() {
  if (PetscInitializeCalled == PETSC_FALSE) start_petsc();
  check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
}

PetscScope::~PetscScope() { PetscPopErrorHandler(); }

}  // namespace cleave
