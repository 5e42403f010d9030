#include "kernels/matrix_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kernels/entries.hpp"

namespace cleave {
namespace {

bool is_well_formed(const DenseMatrix& matrix) {
  return std::ssize(matrix.values) == matrix.rows * matrix.columns;
}

bool is_well_formed(const SparseMatrix& matrix) {
  if (std::ssize(matrix.starts) != matrix.rows + 1 || matrix.starts.front() != 0 ||
      !std::ranges::is_sorted(matrix.starts) || matrix.starts.back() != std::ssize(matrix.values) ||
      matrix.indices.size() != matrix.values.size()) {
    return false;
  }
  for (Index i = 0; i < matrix.rows; ++i) {
    Index previous = -1;
    for (Index k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
      if (matrix.indices[k] <= previous || matrix.indices[k] >= matrix.columns) return false;
      previous = matrix.indices[k];
    }
  }
  return true;
}

}  // namespace

void check_shape(std::string_view name, const Matrix& matrix) {
  const Index rows = row_count(matrix);
  const Index columns = column_count(matrix);
  if (rows < 0 || columns < 0 ||
      !std::visit([](const auto& stored) { return is_well_formed(stored); }, matrix)) {
    throw InputError(fmt::format("{} is {} by {}, but its arrays do not describe such a matrix",
                                 name, rows, columns));
  }
}

void check_matrix(std::string_view name, const Matrix& matrix) {
  check_shape(name, matrix);
  kernels::for_each_entry(matrix, [&](Index i, Index j, double value) {
    if (std::isfinite(value)) return;
    throw InputError(fmt::format("{}[{}, {}] is {}, but must be finite", name, i, j, value));
  });
}

}  // namespace cleave
