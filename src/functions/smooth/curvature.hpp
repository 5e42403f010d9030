#pragma once

#include "cleave/matrix.hpp"

namespace cleave::functions {

/// Bounds on the eigenvalues of a Hessian.
struct Curvature {
  double least = 0;
  double greatest = 0;
};

/// The curvature of |Mz|^2 / 2. It is exact unless M is sparse with many columns.
Curvature gram_curvature(const Matrix& m);

/// The curvature of z'Pz / 2 for a symmetric P, likewise. Throws InputError if P is found not to be
/// positive semidefinite; of a large sparse P only the diagonal is examined.
Curvature symmetric_curvature(const Matrix& p);

}  // namespace cleave::functions
