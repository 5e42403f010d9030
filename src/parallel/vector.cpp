#include "parallel/vector.hpp"

#include <petscvec.h>

#include "parallel/petsc.hpp"

namespace cleave {

Vector::Vector(const Space& space, double value) : storage_(space.size(), value) {
  // To PETSc, each rank's copy of a shared entry is an entry of its own.
  const Index copies = space.shared() * (space.communicator().size() - 1);
  const PetscInt entries = to_petsc_index(space.global_size() + copies, "rows or variables");
  Vec handle = nullptr;
  check_petsc(VecCreateMPIWithArray(space.communicator().handle(), 1,
                                    static_cast<PetscInt>(space.size()), entries, storage_.data(),
                                    &handle));
  handle_.reset(handle);
}

void Vector::Destroy::operator()(Vec handle) const { VecDestroy(&handle); }

Span Vector::write() {
  if (!exists()) return {};
  double* values = nullptr;
  check_petsc(VecGetArray(handle_.get(), &values));
  check_petsc(VecRestoreArray(handle_.get(), &values));
  return storage_;
}

void Vector::fill(double value) { check_petsc(VecSet(handle_.get(), value)); }

void Vector::assign(const Vector& x) { check_petsc(VecCopy(x.handle_.get(), handle_.get())); }

void Vector::combine(double a, const Vector& x, double b) {
  check_petsc(VecAXPBY(handle_.get(), a, b, x.handle_.get()));
}

}  // namespace cleave
