#include "kernels/cholesky.hpp"

#include <cblas.h>
#include <lapack.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/spans.hpp"

namespace cleave::kernels {
namespace {

/// Calls cblas_dtrsv or cblas_dtrmv with the factor.
template <class Routine>
void triangular(Routine routine, const DenseMatrix& lower, CBLAS_TRANSPOSE transpose, Span z) {
  if (z.empty()) return;
  routine(CblasRowMajor, CblasLower, transpose, CblasNonUnit, static_cast<int>(z.size()),
          lower.values.data(), static_cast<int>(lower.columns), z.data(), 1);
}

}  // namespace

Cholesky Cholesky::pivoted(DenseMatrix gram, double tolerance) {
  const auto order = static_cast<lapack_int>(gram.rows);
  if (order == 0) return {};
  // Scale to a diagonal that falls very slightly from 1, so that ties go to the earlier column.
  std::vector<double> scales(order);
  for (Index i = 0; i < order; ++i) {
    const double diagonal = gram.row(i)[i];
    scales[i] = diagonal > 0 ? std::sqrt((1 - 1e-3 * i / order) / diagonal) : 0;
  }
  for (Index i = 0; i < order; ++i) {
    for (Index j = i; j < order; ++j) gram.row(j)[i] = gram.row(i)[j] * scales[i] * scales[j];
  }

  // The lower triangle by rows is the upper triangle by columns.
  std::vector<lapack_int> pivots(order);
  std::vector<double> work(2 * gram.rows);
  lapack_int rank = 0;
  lapack_int status = 0;
  LAPACK_dpstrf("U", &order, gram.values.data(), &order, pivots.data(), &rank, &tolerance,
                work.data(), &status);

  Cholesky factor{std::move(gram), {}};
  for (Index i = 0; i < rank; ++i) {
    factor.kept.push_back(pivots[i] - 1);
    const double unscale = 1 / scales[pivots[i] - 1];
    for (double& entry : factor.lower.row(i).first(i + 1)) entry *= unscale;
  }
  return factor;
}

std::vector<double> Cholesky::forward(ConstSpan x) const {
  std::vector<double> z = picked(x, kept);
  triangular(cblas_dtrsv, lower, CblasNoTrans, z);
  return z;
}

void Cholesky::backward(std::vector<double> z, Span x) const {
  triangular(cblas_dtrsv, lower, CblasTrans, z);
  std::ranges::fill(x, 0);
  for (std::size_t i = 0; i < kept.size(); ++i) x[kept[i]] = z[i];
}

std::vector<double> Cholesky::coordinates(ConstSpan x) const {
  std::vector<double> z = picked(x, kept);
  triangular(cblas_dtrmv, lower, CblasTrans, z);
  return z;
}

void Cholesky::append(Index column, ConstSpan coordinates, double pivot) {
  const Span row = lower.row(std::ssize(kept));
  std::ranges::copy(coordinates, row.begin());
  row[kept.size()] = pivot;
  kept.push_back(column);
}

}  // namespace cleave::kernels
