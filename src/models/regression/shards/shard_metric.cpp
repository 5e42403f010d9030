#include "models/regression/shards/shard_metric.hpp"

#include "kernels/gram.hpp"
#include "kernels/spans.hpp"

namespace cleave::consensus {

ShardMetric::ShardMetric(const operators::Design& design, ConstSpan weights, ConstSpan ridge,
                         bool is_dense) {
  const Index order = design.columns();
  if (!is_dense) {
    matrix_ = {1, order, Array<double>(ridge.begin(), ridge.end())};
    design.multiply_squares(Side::columns, weights, matrix_.values);
    return;
  }
  matrix_ = design.gram(Side::rows, weights).value_or(DenseMatrix{});
  for (Index j = 0; j < order; ++j) matrix_.row(j)[j] += ridge[j];
  kernels::mirror(matrix_, kernels::Triangle::upper);
  factor_ = kernels::Cholesky::pivoted(matrix_, 0);
}

DenseMatrix ShardMetric::inverse() const {
  DenseMatrix result{matrix_.rows, matrix_.columns,
                     Array<double>(matrix_.values.size(), is_dense() ? 0.0 : 1.0)};
  for (Index i = 0; i < result.rows; ++i) {
    if (is_dense()) result.row(i)[i] = 1;
    solve(result.row(i));
  }
  return result;
}

Array<double> ShardMetric::times(ConstSpan x) const {
  Array<double> product(x.size());
  for (Index j = 0; j < std::ssize(x); ++j)
    product[j] = is_dense() ? dot(matrix_.row(j), x) : matrix_.values[j] * x[j];
  return product;
}

void ShardMetric::solve(Span x) const {
  if (factor_) {
    factor_->solve(x);
    return;
  }
  for (Index j = 0; j < std::ssize(x); ++j) x[j] /= matrix_.values[j];
}

}  // namespace cleave::consensus
