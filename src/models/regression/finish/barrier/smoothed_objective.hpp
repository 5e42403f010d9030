#pragma once

#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

/// The terms of a regression as a barrier with the parameter mu smooths them, around some
/// coefficients. Only the constructor is collective.
class SmoothedObjective {
 public:
  /// `reach` is that of BarrierSettings.
  SmoothedObjective(const GivenProblem& problem, double reach);

  /// Adapts the terms to what the arithmetic can resolve at a point with this objective.
  void calibrate(const Residuals& residuals, double objective);

  /// In the row's x.
  [[nodiscard]] Derivatives of_row(Index row, double x, double mu) const;
  /// Of a column's penalty, in its coefficient.
  [[nodiscard]] Derivatives of_column(Index column, double y, double mu) const;

  /// The slope that holds a classifier's margin. It is part of `of_row`.
  [[nodiscard]] double holding_slope(Index row, double mu) const { return -mu * rows_[row].hold; }
  /// What `of_row` adds to a row's weight. Rows that are far lighter than mu would let the
  /// coefficients wander to sizes at which the heavy rows lose their digits.
  [[nodiscard]] double added_weight(Index row, double mu) const { return mu * rows_[row].ballast; }

 private:
  struct Row {
    double scale = 1;  ///< The size that its x can be expected to have.
    double weight = 1;
    double ballast = 0;  ///< For a mu of 1, as is the next.
    double hold = 0;
    double least_mu = 0;  ///< For a regression.
    double safety = 0;    ///< For a classifier: what is added to x.
  };

  const GivenProblem& problem_;
  const LossFormulas& loss_;
  double reach_;
  std::vector<Row> rows_;
};

}  // namespace cleave::regression
