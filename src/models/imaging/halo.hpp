#pragma once

#include <petscsf.h>

#include "models/imaging/strips.hpp"
#include "parallel/petsc.hpp"

namespace cleave {

/// Passes one row between neighbouring strips, through a PETSc star forest. It lives inside a
/// PetscScope, and every call is collective.
class Halo {
 public:
  enum class From { above, below };

  Halo(const Strips& strips, From from);

  /// Offers a row, and returns that of the neighbour: zeros if there is none. It is valid until
  /// the next call. A rank without rows offers null.
  const double* exchange(const double* offered);

 private:
  PetscHandle<PetscSF, PetscSFDestroy> forest_;  ///< Null on one rank.
  Array<double> received_;
};

}  // namespace cleave
