#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "cleave/matrix.hpp"
#include "cleave/types.hpp"

namespace cleave {

enum class Side { rows, columns };

[[nodiscard]] constexpr Side opposite(Side side) {
  return side == Side::rows ? Side::columns : Side::rows;
}

/// Rewrites, in place, the entries of a vector from `first` on.
using PanelStep = std::function<void(Index first, Span values)>;

/// A linear map A held by one rank. No call is collective. Only `apply` and `adjoint` are required;
/// the rest lets the engine go faster.
class Operator {
 public:
  Operator(Index rows, Index columns) : rows_(rows), columns_(columns) {}
  virtual ~Operator() = default;

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] Index size(Side side) const { return side == Side::rows ? rows_ : columns_; }

  /// y += A x
  virtual void apply(ConstSpan x, Span y) const = 0;
  /// x += A' u
  virtual void adjoint(ConstSpan u, Span x) const = 0;
  /// The product whose result has an entry for each row, or for each column.
  void multiply(Side result, ConstSpan in, Span out) const {
    result == Side::rows ? apply(in, out) : adjoint(in, out);
  }

  /// Throws InputError if the operator is malformed. `solve` calls it first. The default
  /// tests the adjoint, since a wrong one would make a wrong point look optimal.
  virtual void check() const;

  /// The side whose lines can be visited a few at a time, by `sweep`.
  [[nodiscard]] virtual Side panel_side() const { return Side::rows; }
  /// Over rows, out += A' step(A in); over columns, out += A step(A' in). An override reads the
  /// matrix once, and passes `step` consecutive panels.
  virtual void sweep(ConstSpan in, const PanelStep& step, Span out) const;

  /// `multiply` with every entry of A squared. Returns false if the entries are unknown.
  virtual bool multiply_squares(Side result, ConstSpan in, Span out) const;
  /// The sum of weight * line line' over the lines of one side: A' W A for Side::rows.
  /// Only the upper triangle is set. Empty if there is no better way than one product a column.
  [[nodiscard]] virtual std::optional<DenseMatrix> gram(Side summed, ConstSpan weights) const;

  /// The entries of a sparse operator, which the engine then joins with the rank's other sparse
  /// ones.
  [[nodiscard]] virtual std::optional<std::vector<Triplet>> sparse_entries() const { return {}; }

  /// d, if A = d I.
  [[nodiscard]] virtual std::optional<double> identity_scale() const { return {}; }
  /// Roughly the multiplications in one product.
  [[nodiscard]] virtual Index cost() const { return rows_ + columns_; }

 private:
  Index rows_;
  Index columns_;
};

using OperatorPtr = std::shared_ptr<const Operator>;

}  // namespace cleave
