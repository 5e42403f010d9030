#pragma once

#include <vector>

#include "cleave/array.hpp"
#include "cleave/types.hpp"
#include "kernels/double_double.hpp"

namespace cleave::linalg {

/// H = sum_i weight_i a_i a_i' as R' D R, with R upper triangular with a unit diagonal.
///
/// Rows join one at a time, by plane rotations in double-double arithmetic (Gentleman, 1973). H is
/// never formed, so light rows keep their say beside rows that weigh 1e50 times as much. A column
/// that the earlier ones span has the pivot 0.
class GivensFactor {
 public:
  /// `diagonal` is that of the final H, which says what is rounding.
  explicit GivensFactor(ConstSpan diagonal);

  void add_row(double weight, ConstSpan row);

  /// All that it holds, to be sent to another rank.
  [[nodiscard]] Span numbers() { return numbers_; }
  /// Adds the rows behind another factor's `numbers`.
  void merge(ConstSpan numbers);

  /// x <- R'^-1 x. Where a pivot is 0, the entry is what no combination of the rows can give.
  void forward(std::span<DoubleDouble> x) const;
  /// x <- R^-1 D^-1 x, where an entry with the pivot 0 stays as it is.
  void backward(std::span<DoubleDouble> x) const;
  [[nodiscard]] double pivot(Index j) const { return at(j, j).high; }

 private:
  /// Takes in the row that is in `row_`, whose entries before `first` are 0.
  void rotate_in(DoubleDouble weight, Index first);
  [[nodiscard]] DoubleDouble at(Index i, Index j) const {
    return {numbers_[2 * i * order_ + j], numbers_[(2 * i + 1) * order_ + j]};
  }

  Index order_;
  std::vector<double> least_pivots_;
  Array<double> numbers_;  ///< For each row of R its high parts, then its low. D is the diagonal.
  Array<double> row_;      ///< Scratch, laid out like such a row.
};

}  // namespace cleave::linalg
