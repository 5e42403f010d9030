#pragma once

#include "kernels/cholesky.hpp"
#include "problem/coupling.hpp"

namespace cleave {

/// Collective. Cholesky::pivoted on rank 0, since unlike processors could keep different columns.
[[nodiscard]] kernels::Cholesky factor_on_root(const Communicator& communicator, DenseMatrix gram,
                                               double tolerance);

/// Collective. The Cholesky factor of `gram` = B' W B, without the columns that the others span to
/// within rounding. `squares` has each local column's weighted sum of squares, as the user gave it.
///
/// Forming B' W B loses half the digits, so a column that is nearly spanned is orthogonalised again
/// by products with B itself. Only then is it told apart from one that is truly redundant.
[[nodiscard]] kernels::Cholesky factor_columns(Coupling& b, DenseMatrix gram, ConstSpan weights,
                                               ConstSpan squares);

/// Collective. The Cholesky factor of `gram` plus a ridge that makes it definite.
[[nodiscard]] kernels::Cholesky factor_with_ridge(const Communicator& communicator,
                                                  DenseMatrix gram);

}  // namespace cleave
