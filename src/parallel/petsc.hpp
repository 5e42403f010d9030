#pragma once

#include <petscvec.h>

#include <utility>

#include "cleave/types.hpp"

namespace cleave {

/// Throws Error unless a PETSc call succeeded.
void check_petsc(PetscErrorCode code);

/// Throws InputError if `count` of `what` is more than this build of PETSc can index.
[[nodiscard]] PetscInt to_petsc_index(Index count, const char* what);

/// The move-only owner of a PETSc object.
template <class Object, PetscErrorCode (*Destroy)(Object*)>
class PetscHandle {
 public:
  PetscHandle() = default;
  PetscHandle(PetscHandle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  PetscHandle& operator=(PetscHandle&&) = delete;
  ~PetscHandle() { Destroy(&object_); }

  [[nodiscard]] Object get() const { return object_; }
  /// For the call that creates the object.
  [[nodiscard]] Object* out() { return &object_; }

 private:
  Object object_ = nullptr;
};

/// A vector of this rank alone, laid over numbers that the caller owns.
[[nodiscard]] PetscHandle<Vec, VecDestroy> sequential_view(ConstSpan values);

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
