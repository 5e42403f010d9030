#pragma once

#include <array>
#include <vector>

#include "cleave/operator.hpp"
#include "parallel/agree.hpp"

namespace cleave {

/// One of something for the rows, and one for the columns.
template <class T>
struct BySide {
  T rows{};
  T columns{};

  T& operator[](Side side) { return side == Side::rows ? rows : columns; }
  const T& operator[](Side side) const { return side == Side::rows ? rows : columns; }
};

/// This rank's operators as one matrix. Nothing here is collective, and what an operator throws is
/// deferred. Products overwrite their result.
class LocalOperator {
 public:
  struct Piece {
    OperatorPtr op;
    BySide<Range> place;
  };

  LocalOperator(std::vector<Piece> pieces, BySide<Index> size, DeferredError& error);

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] Index size(Side side) const { return size_[side]; }
  [[nodiscard]] Index cost() const;
  /// The side over which the costliest piece sweeps.
  [[nodiscard]] Side panel_side() const;
  /// Whether no two pieces have a line of this side in common.
  [[nodiscard]] bool is_disjoint(Side side) const;

  void multiply(Side result, ConstSpan in, Span out) const;
  bool multiply_squares(Side result, ConstSpan in, Span out) const;
  /// Operator::sweep over either side, fused for the costliest piece if that is its side.
  void sweep(Side side, ConstSpan in, const PanelStep& step, Span out);

 private:
  /// out += the product with every piece but `skipped`
  void add_products(Side result, ConstSpan in, Span out, const Piece* skipped) const;

  std::vector<Piece> pieces_;
  BySide<Index> size_;
  std::size_t costliest_ = 0;
  bool costliest_is_alone_ = true;  ///< No other piece shares a line that it sweeps.
  BySide<Array<double>> between_;
  DeferredError* error_;
};

}  // namespace cleave
