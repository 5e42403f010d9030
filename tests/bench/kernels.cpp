// One pass over a matrix that no cache holds: plain reads, the fused sweep, and two products.

#include <benchmark/benchmark.h>
#include <cblas.h>

#include "kernels/products.hpp"
#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"

namespace cleave {
namespace {

constexpr Index row_total = 1'000'000;

Matrix dense_matrix(Index columns) {
  return DenseMatrix{row_total, columns, Array<double>(row_total * columns, 0.5)};
}

/// Rows with this many entries among 20,000 columns.
Matrix sparse_matrix(Index per_row) {
  constexpr Index columns = 20'000;
  SparseMatrix matrix{row_total, columns};
  const Index stride = columns / per_row;
  for (Index k = 0; k < row_total * per_row; ++k) {
    matrix.indices.push_back(static_cast<int>(k % per_row * stride + scatter(k) * stride));
    if ((k + 1) % per_row == 0) matrix.starts.push_back(k + 1);
  }
  matrix.values.assign(matrix.indices.size(), 0.5);
  return matrix;
}

void read_by_loop(benchmark::State& state) {
  const Matrix matrix = dense_matrix(state.range(0));
  const ConstSpan values = std::get<DenseMatrix>(matrix).values;
  while (state.KeepRunning()) benchmark::DoNotOptimize(sum(values));
}

void read_by_blas(benchmark::State& state) {
  const Matrix matrix = dense_matrix(state.range(0));
  const ConstSpan values = std::get<DenseMatrix>(matrix).values;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(cblas_dasum(static_cast<int>(values.size()), values.data(), 1));
  }
}

void fused_sweep(benchmark::State& state, Matrix (*make)(Index)) {
  const Matrix matrix = make(state.range(0));
  const Array<double> x(column_count(matrix), 1.0);
  Array<double> out(x.size(), 0.0);
  while (state.KeepRunning()) kernels::sweep(matrix, x, [](Index, Span) {}, out);
}

void two_products(benchmark::State& state, Matrix (*make)(Index)) {
  const Matrix matrix = make(state.range(0));
  const Array<double> x(column_count(matrix), 1.0);
  Array<double> between(row_total, 0.0);
  Array<double> out(x.size(), 0.0);
  while (state.KeepRunning()) {
    kernels::multiply(matrix, x, between);
    kernels::multiply_transposed(matrix, between, out);
  }
}

BENCHMARK(read_by_loop)->Arg(20)->Arg(100);
BENCHMARK(read_by_blas)->Arg(20)->Arg(100);
BENCHMARK_CAPTURE(fused_sweep, dense, dense_matrix)->Arg(20)->Arg(100);
BENCHMARK_CAPTURE(two_products, dense, dense_matrix)->Arg(20)->Arg(100);
BENCHMARK_CAPTURE(fused_sweep, sparse, sparse_matrix)->Arg(10)->Arg(50);
BENCHMARK_CAPTURE(two_products, sparse, sparse_matrix)->Arg(10)->Arg(50);

}  // namespace
}  // namespace cleave
