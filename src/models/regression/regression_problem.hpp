#pragma once

#include "cleave/regression.hpp"
#include "models/regression/centring.hpp"
#include "models/regression/data/regression_data.hpp"
#include "models/regression/response.hpp"
#include "models/regression/strategy.hpp"

namespace cleave {

/// A regression as a problem for the engine, centred unless it runs as published:
///
///     minimise loss(r) + penalty(y)  subject to  r + (B - 1 m') y + y0 = c - centre.
///
/// Under the Gram metric y must be free, so the penalty moves to a PenaltyCopy.
class RegressionProblem {
 public:
  /// Collective.
  RegressionProblem(const RegressionData& data, const Model& model, const Strategy& strategy);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Strategy& strategy() const { return strategy_; }
  [[nodiscard]] const RegressionForm& form() const { return response_.form; }
  /// The size of the multiplier over that of the residual.
  [[nodiscard]] double primal_weight() const { return response_.primal_weight; }
  /// The diagonal of the row metric, by slack block.
  [[nodiscard]] const std::map<BlockId, Parameter>& row_weights() const { return row_weights_; }
  /// Each of this rank's features' weighted sum of squares before it was centred, which says how
  /// much of it is rounding.
  [[nodiscard]] std::vector<double> uncentred_squares() const;
  /// If there is an intercept.
  [[nodiscard]] Centring centring() const;
  [[nodiscard]] const Findings& findings() const { return *response_.form.findings; }

  /// Collective. A warm start in the engine's terms.
  [[nodiscard]] Result start_at(const Fit& fit) const;
  /// The user's column behind one of Findings::separating.
  [[nodiscard]] Index source_of(Index column) const;
  /// Collective. The fit in the user's own terms.
  [[nodiscard]] Fit read(Result result) const;

 private:
  void add_residuals();
  void add_coefficients();
  /// The shared indicators and this rank's levels, which follow the intercept.
  void add_factor_blocks();
  /// The penalty on some of this rank's columns, as FactorTable counts them.
  [[nodiscard]] FunctionPtr penalty_on(Range columns) const;
  [[nodiscard]] bool is_absorbed(Index column) const;
  void describe_factors();
  /// Collective. Every coefficient, in the user's order.
  [[nodiscard]] std::vector<double> all_coefficients(const Result& result) const;
  void add_copy();
  void describe_structure(std::shared_ptr<const operators::Design> design);
  /// Collective. What centring the columns adds to the intercept, for this rank's coefficients.
  [[nodiscard]] double offset_of(ConstSpan own) const;
  /// The root mean square of one of this rank's columns, as the design presents it.
  [[nodiscard]] double size_in_design(Index column) const;

  const RegressionData& data_;
  Model model_;
  Strategy strategy_;
  Response response_;
  bool has_copy_;
  Problem problem_;
  std::map<BlockId, Parameter> row_weights_;
  std::vector<double> means_;  ///< What the design takes off the stored columns.
  BlockId coefficients_ = 0;
};

}  // namespace cleave
