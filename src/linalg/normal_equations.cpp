#include "linalg/normal_equations.hpp"

#include <cblas.h>
#include <lapack.h>

#include <cmath>

#include "kernels/gram.hpp"
#include "kernels/select.hpp"
#include "kernels/spans.hpp"

namespace cleave::regression {
namespace {

constexpr Index panel_rows = 256;

/// Replaces the upper triangle by its Cholesky factor. Near the solution of a degenerate problem
/// rounding makes the matrix indefinite, so its diagonal is raised until the factor exists.
void factorise_with_shift(DenseMatrix& matrix) {
  const auto order = static_cast<lapack_int>(matrix.rows);
  std::vector<double> diagonal(order);
  for (Index i = 0; i < order; ++i) diagonal[i] = matrix.row(i)[i];
  // The lower triangle keeps a copy.
  kernels::mirror(matrix, kernels::Triangle::upper);
  for (const double shift : {1e-15, 1e-13, 1e-11, 1e-8, 1e-4, 1.0}) {
    for (Index i = 0; i < order; ++i) matrix.row(i)[i] = std::abs(diagonal[i]) * (1 + shift);
    lapack_int status = 0;
    // The upper triangle by rows is the lower triangle by columns.
    LAPACK_dpotrf("L", &order, matrix.values.data(), &order, &status);
    if (status == 0) return;
    kernels::mirror(matrix, kernels::Triangle::lower);
  }
}

void solve_triangular(const DenseMatrix& matrix, CBLAS_UPLO triangle, CBLAS_TRANSPOSE transpose,
                      Span x) {
  cblas_dtrsv(CblasRowMajor, triangle, transpose, CblasNonUnit, static_cast<int>(x.size()),
              matrix.values.data(), static_cast<int>(matrix.columns), x.data(), 1);
}

}  // namespace

void NormalEquations::factorise(ConstSpan row_weights, ConstSpan column_weights, double ridge) {
  matrix_ = {};
  matrix_ = problem_.whitener == nullptr ? plain_share(row_weights) : whitened_share(row_weights);
  communicator_.sum_to_root(matrix_.values);
  if (!communicator_.is_root()) return;
  problem_.whitener == nullptr ? add_plain_diagonal(column_weights, ridge)
                               : add_whitened_diagonal(column_weights, ridge);
  factorise_with_shift(matrix_);
}

DenseMatrix NormalEquations::plain_share(ConstSpan row_weights) const {
  return problem_.design.gram(Side::rows, row_weights).value_or(DenseMatrix{});
}

void NormalEquations::add_plain_diagonal(ConstSpan column_weights, double ridge) {
  for (Index j = 0; j < matrix_.rows; ++j) {
    matrix_.row(j)[j] += column_weights[j] + ridge * problem_.squares[j];
    if (problem_.squares[j] > 0) continue;
    for (Index i = 0; i < matrix_.rows; ++i) matrix_.row(j)[i] = matrix_.row(i)[j] = i == j ? 1 : 0;
  }
}

// Whitening the rows before their products are summed keeps the digits that the sum would lose.
void NormalEquations::add_whitened_rows(DenseMatrix& rows, Index count, DenseMatrix& sum) const {
  const auto order = static_cast<int>(sum.rows);
  cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
              static_cast<int>(count), order, 1, problem_.whitener->values.data(),
              static_cast<int>(problem_.whitener->columns), rows.values.data(), order);
  cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, order, static_cast<int>(count), 1,
              rows.values.data(), order, 1, sum.values.data(), order);
}

DenseMatrix NormalEquations::whitened_share(ConstSpan row_weights) const {
  const std::vector<Index>& columns = problem_.whitened_columns;
  const Index order = std::ssize(columns);
  DenseMatrix sum{order, order, Array<double>(order * order, 0.0)};
  DenseMatrix panel{panel_rows, order, Array<double>(panel_rows * order)};
  std::vector<double> row(problem_.design.columns());
  for (Index first = 0; first < problem_.design.rows(); first += panel_rows) {
    const Index count = std::min(panel_rows, problem_.design.rows() - first);
    for (Index i = 0; i < count; ++i) {
      std::ranges::copy(problem_.design.offsets(), row.begin());
      kernels::add_row(problem_.design.features().lines(), first + i, 1, row);
      const double scale = std::sqrt(row_weights[first + i]);
      for (Index j = 0; j < order; ++j) panel.row(i)[j] = scale * row[columns[j]];
    }
    add_whitened_rows(panel, count, sum);
  }
  return sum;
}

void NormalEquations::add_whitened_diagonal(ConstSpan column_weights, double ridge) {
  const Index order = matrix_.rows;
  for (Index j = 0; j < order; ++j) matrix_.row(j)[j] += ridge;
  if (sum(column_weights) == 0) return;
  DenseMatrix rows{order, order, Array<double>(order * order, 0.0)};
  for (Index j = 0; j < order; ++j)
    rows.row(j)[j] = std::sqrt(column_weights[problem_.whitened_columns[j]]);
  add_whitened_rows(rows, order, matrix_);
}

void NormalEquations::solve(std::vector<double>& x) const {
  communicator_.sum_each(x);
  const auto solve_factor = [this](Span values) {
    solve_triangular(matrix_, CblasUpper, CblasTrans, values);
    solve_triangular(matrix_, CblasUpper, CblasNoTrans, values);
  };
  if (communicator_.is_root() && problem_.whitener == nullptr) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = problem_.squares[j] > 0 ? x[j] : 0;
    solve_factor(x);
  } else if (communicator_.is_root()) {
    const std::vector<Index>& columns = problem_.whitened_columns;
    std::vector<double> z = picked(x, columns);
    solve_triangular(*problem_.whitener, CblasLower, CblasNoTrans, z);
    solve_factor(z);
    solve_triangular(*problem_.whitener, CblasLower, CblasTrans, z);
    std::ranges::fill(x, 0);
    for (std::size_t j = 0; j < z.size(); ++j) x[columns[j]] = z[j];
  }
  communicator_.broadcast_sequence(x);
}

}  // namespace cleave::regression
