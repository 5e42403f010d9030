#pragma once

#include <optional>

#include "models/regression/finish/costs.hpp"
#include "models/regression/finish/working_set.hpp"

namespace cleave::regression {

/// Chooses working sets, and remembers the rows and columns that one has wrongly left out.
///
/// A row far from the fit keeps the sign of its residual, so its loss is linear in y and it need
/// not be in the solve (Portnoy and Koenker, 1997). Under an l1 penalty a column with |s_j| < l1,
/// where s = B' lambda, has a coefficient of 0. Both are guessed here, and checked after the solve.
///
/// The constructor and the calls that recall are collective.
class Screening {
 public:
  /// From a first-order point, in whose y it sets the columns that are not in use to 0.
  Screening(const RegressionView& view, ConstSpan lambda, Span y);

  [[nodiscard]] Index column_count() const { return std::ssize(columns_); }
  /// The size that a working set needs at this doubt (see ResidualScan::doubt).
  [[nodiscard]] Size needed(double doubt) const;
  /// The columns so far, the rows nearest the fit, and the recalled rows.
  [[nodiscard]] WorkingSet choose(const ResidualScan& scan, Size size);

  /// Whether the working set left out a row whose multiplier does not suit its residual at the
  /// point. Such rows are in every later set.
  bool recall_rows(const Point& point, const WorkingSet& set);
  /// The same for columns whose entry of s = B' lambda exceeds the l1 penalty.
  bool recall_columns(ConstSpan s);
  /// Makes later sets larger.
  void widen();

 private:
  /// Adds up to `most` of the columns for which |s| is above `level`, the largest first.
  void add_columns(const std::vector<double>& s, double level, Index most);
  void take_all_columns();

  const RegressionView& view_;
  std::vector<Index> columns_;
  std::vector<Index> recalled_rows_;
  Index recalled_count_ = 0;
  int column_rounds_ = 0;
  double margin_ = 1;
};

}  // namespace cleave::regression
