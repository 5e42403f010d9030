#pragma once

#include <vector>

#include "solver/polish/subject.hpp"

namespace cleave::polish {

/// What one pass over the data says about a point y. Every call is collective.
class Survey {
 public:
  explicit Survey(const Subject& subject);

  void take(Array<double> y);

  [[nodiscard]] const Array<double>& y() const { return y_; }
  [[nodiscard]] ConstSpan residuals() const { return residuals_; }
  [[nodiscard]] double objective() const { return objective_; }
  /// B' lambda, where lambda is the slope of each row's loss at its residual.
  [[nodiscard]] ConstSpan pull() const { return pull_; }
  /// Minus the objective's shortest subgradient, with that lambda.
  [[nodiscard]] const Array<double>& descent() const { return descent_; }
  /// About the share of the rows whose residual changes sign between y and the solution. It is the
  /// whitened length of the descent, over what it would be if all changed.
  [[nodiscard]] double doubt() const { return doubt_; }

  /// The `rows` residuals nearest 0, and a few more, are below `width`.
  struct Band {
    double width = 0;
    Index rows = 0;
  };
  [[nodiscard]] Band band(Index rows) const;

 private:
  const Subject& subject_;
  Array<double> y_;
  Array<double> residuals_;
  Array<double> pull_;
  Array<double> descent_;
  std::vector<Index> histogram_;  ///< Of |residual|, with eight bins to a power of two.
  double objective_ = infinity;
  double doubt_ = 1;
};

}  // namespace cleave::polish
