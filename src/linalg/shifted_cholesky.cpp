#include "linalg/shifted_cholesky.hpp"

#include <cblas.h>
#include <lapack.h>

#include <cmath>
#include <vector>

#include "kernels/gram.hpp"

namespace cleave::linalg {
namespace {

void solve_triangular(const DenseMatrix& matrix, CBLAS_UPLO triangle, CBLAS_TRANSPOSE transpose,
                      Span x) {
  cblas_dtrsv(CblasRowMajor, triangle, transpose, CblasNonUnit, static_cast<int>(x.size()),
              matrix.values.data(), static_cast<int>(matrix.columns), x.data(), 1);
}

}  // namespace

void factorise_with_shift(DenseMatrix& matrix) {
  kernels::mirror(matrix, kernels::Triangle::upper);
  factorise_with_shift(matrix, std::vector<double>(matrix.rows, 0.0));
}

void factorise_with_shift(DenseMatrix& matrix, ConstSpan terms) {
  const auto order = static_cast<lapack_int>(matrix.rows);
  std::vector<double> diagonal(order);
  for (Index i = 0; i < order; ++i) diagonal[i] = matrix.row(i)[i];
  // The lower triangle keeps a copy.
  for (const double shift : diagonal_shifts) {
    for (Index i = 0; i < order; ++i) matrix.row(i)[i] = shifted(diagonal[i], terms[i], shift);
    lapack_int status = 0;
    // The upper triangle by rows is the lower triangle by columns.
    LAPACK_dpotrf("L", &order, matrix.values.data(), &order, &status);
    if (status == 0) return;
    kernels::mirror(matrix, kernels::Triangle::lower);
  }
}

void solve_with_upper(const DenseMatrix& factor, Span x) {
  solve_triangular(factor, CblasUpper, CblasTrans, x);
  solve_triangular(factor, CblasUpper, CblasNoTrans, x);
}

void solve_with_lower(const DenseMatrix& lower, bool is_transposed, Span x) {
  solve_triangular(lower, CblasLower, is_transposed ? CblasTrans : CblasNoTrans, x);
}

}  // namespace cleave::linalg
