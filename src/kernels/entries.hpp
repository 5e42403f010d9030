#pragma once

#include <type_traits>

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// Calls visit(row, column, value) for each stored entry, row by row. It may change the value of a
/// matrix that is not const.
template <class AnyMatrix, class Visit>
void for_each_entry(AnyMatrix& matrix, const Visit& visit) {
  std::visit(
      [&](auto& stored) {
        for (Index i = 0; i < stored.rows; ++i) {
          if constexpr (std::is_same_v<std::decay_t<decltype(stored)>, DenseMatrix>) {
            const auto row = stored.row(i);
            for (Index j = 0; j < std::ssize(row); ++j) visit(i, j, row[j]);
          } else {
            for (Index k = stored.starts[i]; k < stored.starts[i + 1]; ++k) {
              visit(i, Index{stored.indices[k]}, stored.values[k]);
            }
          }
        }
      },
      matrix);
}

}  // namespace cleave::kernels
