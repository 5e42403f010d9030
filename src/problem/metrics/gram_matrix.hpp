#pragma once

#include "problem/coupling.hpp"

namespace cleave {

/// Collective. The upper triangle of B' W B if the rows are summed, or of B W B' if the columns
/// are, on every rank, indexed globally by the other side's Space.
[[nodiscard]] DenseMatrix gram_matrix(Coupling& b, Side summed, ConstSpan weights);

}  // namespace cleave
