#pragma once

#include <optional>

#include "models/regression/view.hpp"

namespace cleave::regression {

/// How many rows and columns a working set has, over all ranks.
struct Size {
  Index rows = 0;
  Index columns = 0;
};

/// Rough costs, in nanoseconds of one core, by which a finish decides when to start and on how
/// much. They come from the data's shape alone, so every run takes the same decisions.
class Costs {
 public:
  /// Collective.
  explicit Costs(const RegressionView& view);

  /// One iteration, or one scan.
  [[nodiscard]] double pass() const;
  /// A pass over some columns, which have so many entries.
  [[nodiscard]] double product(Index columns, Index entries) const;
  /// Forming the Gram matrix of such columns over so many of the rows, and factorising it.
  [[nodiscard]] double factorisation(Size size, Index entries) const;
  /// An interior-point solve.
  [[nodiscard]] double solve(Size size) const;
  [[nodiscard]] bool is_dense() const { return is_dense_; }
  /// Whether a copy of this size is within the memory that a finish may take.
  [[nodiscard]] bool can_copy(Size size, bool is_transposed) const;
  /// The size to use for a working set that needs this one: the whole data where that saves a large
  /// copy. Empty if it would take too much memory.
  [[nodiscard]] std::optional<Size> fitted(Size needed) const;

 private:
  Size whole_;
  double entries_;
  bool is_dense_;
  bool is_whitened_;
  bool can_share_data_;
  double metric_order_;
};

}  // namespace cleave::regression
