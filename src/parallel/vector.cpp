#include "parallel/vector.hpp"

#include <petscvec.h>

#include <cstdint>
#include <cstdlib>

#include "parallel/pages.hpp"
#include "parallel/petsc.hpp"

namespace cleave {

Vector::Vector(const Space& space)
    : storage_(static_cast<double*>(std::calloc(space.size() + 8, sizeof(double)))) {
  if (!storage_) throw std::bad_alloc();
  // Vector loads that straddle cache lines are slower.
  const auto skipped = -reinterpret_cast<std::uintptr_t>(storage_.get()) % 64 / sizeof(double);
  values_ = Span(storage_.get() + skipped, space.size());
  advise_huge_pages(values_.data(), values_.size_bytes());
  // To PETSc, each rank's copy of a shared entry is an entry of its own.
  const Index copies = space.shared() * (space.communicator().size() - 1);
  const PetscInt entries = to_petsc_index(space.global_size() + copies, "rows or variables");
  Vec handle = nullptr;
  check_petsc(VecCreateMPIWithArray(space.communicator().handle(), 1,
                                    static_cast<PetscInt>(space.size()), entries, values_.data(),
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
  return values_;
}

void Vector::fill(double value) { check_petsc(VecSet(handle_.get(), value)); }

void Vector::assign(const Vector& x) { check_petsc(VecCopy(x.handle_.get(), handle_.get())); }

void Vector::combine(double a, const Vector& x, double b) {
  check_petsc(VecAXPBY(handle_.get(), a, b, x.handle_.get()));
}

}  // namespace cleave
