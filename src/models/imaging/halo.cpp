#include "models/imaging/halo.hpp"

#include "parallel/activity.hpp"

namespace cleave {

Halo::Halo(const Strips& strips, From from) : received_(strips.width(), 0.0) {
  const Communicator& communicator = strips.communicator;
  if (communicator.size() == 1) return;
  const PetscInt width = to_petsc_index(strips.width(), "numbers in a row");
  std::vector<PetscSFNode> roots;
  if (from == From::above ? strips.has_above() : strips.has_below()) {
    const int neighbour = communicator.rank() + (from == From::above ? -1 : 1);
    for (PetscInt j = 0; j < width; ++j) roots.push_back({neighbour, j});
  }
  check_petsc(PetscSFCreate(communicator.handle(), forest_.out()));
  check_petsc(PetscSFSetGraph(forest_.get(), strips.own.empty() ? 0 : width,
                              static_cast<PetscInt>(roots.size()), nullptr, PETSC_COPY_VALUES,
                              roots.data(), PETSC_COPY_VALUES));
  check_petsc(PetscSFSetUp(forest_.get()));
}

const double* Halo::exchange(const double* offered) {
  if (forest_.get() == nullptr) return received_.data();
  const Timed timed(Activity::waiting);
  count_collective(std::ssize(received_) * Index{sizeof(double)});
  check_petsc(PetscSFBcastBegin(forest_.get(), MPI_DOUBLE, offered, received_.data(), MPI_REPLACE));
  check_petsc(PetscSFBcastEnd(forest_.get(), MPI_DOUBLE, offered, received_.data(), MPI_REPLACE));
  return received_.data();
}

}  // namespace cleave
