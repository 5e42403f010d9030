#pragma once

#include <array>

#include "models/regression/regression_form.hpp"
#include "models/regression/whole_solver.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave::regression {

/// The regression behind a scaled problem, as the check and the finishes see it. Its data rows are
/// the first that each rank owns, and its columns are the column space.
struct RegressionView {
  /// Collective.
  RegressionView(const ScaledProblem& scaled_problem, const RegressionForm& regression);

  [[nodiscard]] const Communicator& communicator() const { return form.communicator(); }
  [[nodiscard]] const Space& columns() const { return form.layout.columns; }
  [[nodiscard]] bool is_split_by_rows() const { return model.design->panel_side() == Side::rows; }
  /// The slope of a row's loss on the side of this residual.
  [[nodiscard]] double slope(Index row, double residual) const {
    // Without a branch, which the signs of residuals would defeat.
    const std::array<double, 2> slopes = {model.highest, model.lowest};
    return weights[row] * (slopes[std::signbit(residual) ? 1 : 0] + model.tilt * c[row]);
  }

  const ScaledProblem& scaled;
  StandardForm& form;
  const RegressionForm& model;
  ConstSpan weights;  ///< Of this rank's data rows.
  ConstSpan c;
  Index total_rows;
  double total_weight;
  Index ones_column;  ///< Its global index, or -1.
  /// Whether products of the columns with each other lose too many digits.
  bool is_ill_conditioned = false;
  std::vector<bool> is_redundant;  ///< By global column: those that a dense Gram metric leaves out.
  /// If the model `solves_whole`.
  std::shared_ptr<WholeSolver> whole;
};

/// A point with its slack v = c - B y, and s = B' lambda, as StandardForm::complete leaves them.
struct Candidate {
  Point point;
  Array<double> s;
  /// Whether its maker has done all that it can, so that the costlier proof is worth a try.
  bool is_final = false;
  /// From the barrier finish: the user's intercept, which the point may lack the digits for.
  std::optional<double> intercept;
};

/// Collective. The point y, with no multiplier.
[[nodiscard]] Candidate candidate_at(const RegressionView& view, ConstSpan y);

/// Collective. Sets the multipliers of a copy's rows, w - y = 0, which were 0 so far. They equal
/// s = B' lambda. The penalty's `subgradient`, wherever it is a number, is the same without the
/// rounding of that product, which can dwarf a small penalty.
void set_copy_multipliers(const RegressionView& view, ConstSpan subgradient, Candidate& candidate);

}  // namespace cleave::regression
