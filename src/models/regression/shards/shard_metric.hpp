#pragma once

#include <optional>

#include "kernels/cholesky.hpp"
#include "operators/design.hpp"

namespace cleave::consensus {

/// M = B' diag(weights) B + diag(ridge) for one shard, or the diagonal of that. Not collective.
class ShardMetric {
 public:
  ShardMetric() = default;
  ShardMetric(const operators::Design& design, ConstSpan weights, ConstSpan ridge, bool is_dense);

  [[nodiscard]] bool is_dense() const { return factor_.has_value(); }
  /// In full, or as one row if it is diagonal.
  [[nodiscard]] const DenseMatrix& matrix() const { return matrix_; }
  /// Stored in the same way.
  [[nodiscard]] DenseMatrix inverse() const;

  [[nodiscard]] Array<double> times(ConstSpan x) const;
  /// x <- M^-1 x
  void solve(Span x) const;

 private:
  DenseMatrix matrix_;
  std::optional<kernels::Cholesky> factor_;
};

}  // namespace cleave::consensus
