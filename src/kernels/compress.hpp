#pragma once

#include "cleave/operator.hpp"

namespace cleave::kernels {

/// A sparse matrix whose stored rows are the `lines` of these entries on one side, each of this
/// `length`. Entries in the same place add up.
[[nodiscard]] SparseMatrix compress(Side side, Index lines, Index length,
                                    std::span<const Triplet> entries);

}  // namespace cleave::kernels
