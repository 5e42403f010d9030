#pragma once

#include <memory>

#include "cleave/operator.hpp"

namespace cleave::operators {

/// A dense or sparse matrix in memory, whose stored rows are the operator's rows or its columns.
class Stored final : public Operator {
 public:
  Stored(std::shared_ptr<const Matrix> lines, Side side);

  void check() const override;
  void apply(ConstSpan x, Span y) const override { product(Side::rows, x, y); }
  void adjoint(ConstSpan u, Span x) const override { product(Side::columns, u, x); }
  [[nodiscard]] Side panel_side() const override { return side_; }
  void sweep(ConstSpan in, const PanelStep& step, Span out) const override;
  bool multiply_squares(Side result, ConstSpan in, Span out) const override;
  [[nodiscard]] std::optional<DenseMatrix> gram(Side summed, ConstSpan weights) const override;
  [[nodiscard]] std::optional<std::vector<Triplet>> sparse_entries() const override;
  [[nodiscard]] Index cost() const override { return entry_count(*lines_) + Operator::cost(); }

  [[nodiscard]] const Matrix& lines() const { return *lines_; }
  [[nodiscard]] std::shared_ptr<const Matrix> shared_lines() const { return lines_; }

 private:
  void product(Side result, ConstSpan in, Span out) const;

  std::shared_ptr<const Matrix> lines_;
  Side side_;
};

}  // namespace cleave::operators
