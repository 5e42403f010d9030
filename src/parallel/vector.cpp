#include "parallel/vector.hpp"

#include <petscvec.h>

#include <cstdlib>

#include "parallel/pages.hpp"
#include "parallel/petsc.hpp"

namespace cleave {

Vector::Vector(const Space& space)
    : size_(space.size()), storage_(static_cast<double*>(std::calloc(size_ + 1, sizeof(double)))) {
  if (!storage_) throw std::bad_alloc();
  advise_huge_pages(storage_.get(), size_ * sizeof(double));
  // To PETSc, each rank's copy of a shared entry is an entry of its own.
  const Index copies = space.shared() * (space.communicator().size() - 1);
  const PetscInt entries = to_petsc_index(space.global_size() + copies, "rows or variables");
  Vec handle = nullptr;
  check_petsc(VecCreateMPIWithArray(space.communicator().handle(), 1,
                                    static_cast<PetscInt>(space.size()), entries, storage_.get(),
                                    &handle));
  handle_.reset(handle);
}

void Vector::Destroy::operator()(Vec handle) const { VecDestroy(&handle); }

void Vector::Destroy::operator()(double* storage) const { std::free(storage); }

void Vector::check_length(Index length, const char* what) {
  static_cast<void>(to_petsc_index(length, what));
}

Span Vector::write() {
  if (!exists()) return {};
  double* values = nullptr;
  check_petsc(VecGetArray(handle_.get(), &values));
  check_petsc(VecRestoreArray(handle_.get(), &values));
  return {storage_.get(), size_};
}

void Vector::fill(double value) { check_petsc(VecSet(handle_.get(), value)); }

void Vector::assign(const Vector& x) { check_petsc(VecCopy(x.handle_.get(), handle_.get())); }

void Vector::combine(double a, const Vector& x, double b) {
  check_petsc(VecAXPBY(handle_.get(), a, b, x.handle_.get()));
}

}  // namespace cleave
