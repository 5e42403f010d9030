#pragma once

#include <map>
#include <optional>

#include "cleave/problem.hpp"
#include "operators/design.hpp"
#include "parallel/stopwatch.hpp"

namespace cleave {

enum class MetricKind {
  diagonal,
  column_gram,  ///< Steps of y in the metric of B' S B. Needs g = 0.
  row_gram,     ///< Steps of lambda in the metric of B P B' + T.
};

/// What a model knows about its problem and the engine could not find out.
struct Hints {
  /// A slack block that equals a free block, and carries its function for it. The slack is empty on
  /// all ranks but one if the free block is shared.
  struct Copy {
    BlockId original;
    BlockId slack;
  };
  /// The objective cannot be computed more finely than fixed + sum_j per_unit_j |y_j|.
  struct Rounding {
    double fixed = 0;
    std::map<BlockId, Parameter> per_unit;
  };

  /// The problem is r + design y = c, with a loss of two slopes on r and an elastic net on the
  /// features' coefficients, perhaps through a copy. Such a problem can be polished.
  struct Regression {
    std::shared_ptr<const operators::Design> design;
    Index own_rows = 0;
    double lowest = -1;  ///< The loss's slopes, for a weight of 1.
    double highest = 1;
    double l1 = 0;
    double l2 = 0;
    double spread = 1;  ///< A typical size of c.
    /// Each of this rank's columns' weighted sum of squares, in the design.
    std::vector<double> squares;
  };

  std::optional<MetricKind> metric;
  /// For slack blocks: the diagonal of the row metric.
  std::map<BlockId, Parameter> row_weights;
  /// For other blocks: each column's weighted sum of squares before it was centred, which says how
  /// much of it is rounding.
  std::map<BlockId, Parameter> column_squares;
  /// The first weight: the size of the multiplier over that of the residual.
  std::optional<double> weight;
  std::optional<Copy> copy;
  /// Set if h is finite everywhere and all conjugates are known, so that a dual bound exists.
  std::optional<Rounding> rounding;
  std::optional<Regression> regression;
  /// Runs from the start of the model's own set-up.
  Stopwatch stopwatch;
};

}  // namespace cleave
