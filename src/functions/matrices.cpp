#include "functions/matrices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string_view>

#include "functions/rounding.hpp"
#include "kernels/entries.hpp"
#include "kernels/products.hpp"

namespace cleave::functions {
namespace {

/// Entry (i, j), stored or not.
double entry(const Matrix& matrix, Index i, Index j) {
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) return dense->row(i)[j];
  const auto& sparse = std::get<SparseMatrix>(matrix);
  const auto end = sparse.indices.begin() + sparse.starts[i + 1];
  const auto found = std::lower_bound(sparse.indices.begin() + sparse.starts[i], end, j);
  return found != end && *found == j ? sparse.values[found - sparse.indices.begin()] : 0;
}

}  // namespace

void check_symmetric(std::string_view name, const Matrix& matrix) {
  check_matrix(name, matrix);
  if (row_count(matrix) != column_count(matrix)) {
    throw InputError(fmt::format("{} is {} by {}, but must be square", name, row_count(matrix),
                                 column_count(matrix)));
  }
  const double largest =
      std::visit([](const auto& stored) { return largest_magnitude(stored.values); }, matrix);
  kernels::for_each_entry(matrix, [&](Index i, Index j, double value) {
    const double mirrored = entry(matrix, j, i);
    if (negligible(std::abs(value - mirrored), largest)) return;
    throw InputError(
        fmt::format("{0}[{1}, {2}] is {3} and {0}[{2}, {1}] is {4}, but {0} must be symmetric",
                    name, i, j, value, mirrored));
  });
}

DenseMatrix reshaped(ConstSpan values, Index rows) {
  return {rows, rows > 0 ? std::ssize(values) / rows : 0, {values.begin(), values.end()}};
}

Numbers times(const Matrix& matrix, ConstSpan x) {
  Numbers y(row_count(matrix));
  kernels::multiply(matrix, x, y);
  return y;
}

}  // namespace cleave::functions
