#include "functions/block/decompositions.hpp"

#include <cblas.h>
#include <fmt/core.h>
#include <lapacke.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>
#include <utility>

#include "functions/rounding.hpp"
#include "parallel/local_transpose.hpp"

namespace cleave::functions {
namespace {

// LAPACK stores columns, so it sees each of our matrices transposed.

void mark_failure(lapack_int status, Numbers& values) {
  if (status != 0) std::ranges::fill(values, std::numeric_limits<double>::quiet_NaN());
}

bool is_finite(const DenseMatrix& matrix) {
  return std::ranges::all_of(matrix.values, [](double x) { return std::isfinite(x); });
}

DenseMatrix zero_matrix(Index rows, Index columns) {
  return {rows, columns, Array<double>(rows * columns, 0.0)};
}

/// Job 'S' writes M = left diag(values) right, and 'N' finds the values alone.
Numbers run_gesdd(char job, DenseMatrix& matrix, double* left, double* right) {
  Numbers values(std::min(matrix.rows, matrix.columns));
  if (values.empty()) return values;
  mark_failure(is_finite(matrix)
                   ? LAPACKE_dgesdd(LAPACK_COL_MAJOR, job, matrix.columns, matrix.rows,
                                    matrix.values.data(), matrix.columns, values.data(), right,
                                    matrix.columns, left, std::ssize(values))
                   : -1,
               values);
  return values;
}

/// Job 'V' leaves the eigenvectors in the matrix's rows, and 'N' finds the values alone.
Numbers run_syevd(char job, DenseMatrix& matrix) {
  Numbers values(matrix.rows);
  if (values.empty()) return values;
  // LAPACK's values increase, so it is given the negative of the symmetric part.
  for (Index i = 0; i < matrix.rows; ++i) {
    for (Index j = 0; j <= i; ++j) matrix.row(i)[j] = -(matrix.row(i)[j] + matrix.row(j)[i]) / 2;
  }
  mark_failure(is_finite(matrix) ? LAPACKE_dsyevd(LAPACK_COL_MAJOR, job, 'U', matrix.rows,
                                                  matrix.values.data(), matrix.rows, values.data())
                                 : -1,
               values);
  rescale(values, -1);
  return values;
}

}  // namespace

void Decomposition::multiply_out(Span result) const {
  if (result.empty()) return;
  DenseMatrix weighted = right;
  for (Index k = 0; k < weighted.rows; ++k) rescale(weighted.row(k), values[k]);
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, left.columns, right.columns, left.rows, 1,
              left.values.data(), left.columns, weighted.values.data(), right.columns, 0,
              result.data(), right.columns);
}

Decomposition singular_decomposition(DenseMatrix matrix) {
  const Index count = std::min(matrix.rows, matrix.columns);
  DenseMatrix columns = zero_matrix(matrix.rows, count);
  DenseMatrix right = zero_matrix(count, matrix.columns);
  Numbers values = run_gesdd('S', matrix, columns.values.data(), right.values.data());

  DenseMatrix left = zero_matrix(count, matrix.rows);
  copy_transposed(columns.values.data(), matrix.rows, count, left.values.data(), matrix.rows);
  return {std::move(left), std::move(values), std::move(right)};
}

Numbers singular_values(DenseMatrix matrix) { return run_gesdd('N', matrix, nullptr, nullptr); }

Decomposition eigendecomposition(DenseMatrix matrix) {
  Numbers values = run_syevd('V', matrix);
  return {matrix, std::move(values), matrix};
}

Numbers eigenvalues(DenseMatrix matrix) { return run_syevd('N', matrix); }

Index numerical_rank(ConstSpan values, Index order) {
  const double noise =
      4 * order * std::numeric_limits<double>::epsilon() * largest_magnitude(values);
  return std::ranges::count_if(values, [&](double value) { return value > noise; });
}

void check_semidefinite(std::string_view name, ConstSpan values) {
  if (values.empty() || negligible(-values.back(), largest_magnitude(values))) return;
  throw InputError(fmt::format("{} has the eigenvalue {:g}, but must be positive semidefinite",
                               name, values.back()));
}

}  // namespace cleave::functions
