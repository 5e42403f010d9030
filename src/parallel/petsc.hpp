#pragma once

#include <petscsys.h>

#include "cleave/types.hpp"

namespace cleave {

/// Throws Error unless a PETSc call succeeded.
void check_petsc(PetscErrorCode code);

/// Throws InputError if `count` of `what` is more than this build of PETSc can index.
[[nodiscard]] PetscInt to_petsc_index(Index count, const char* what);

/// While it lives, PETSc runs and returns its errors instead of printing them. If the program has
/// not started PETSc, it is started for this process alone, and ends with MPI. Not collective.
class PetscScope {
 public:
  PetscScope();
  ~PetscScope();
  PetscScope(const PetscScope&) = delete;
  PetscScope& operator=(const PetscScope&) = delete;
};

}  // namespace cleave
