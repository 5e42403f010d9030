#pragma once

#include <initializer_list>
#include <optional>

#include "models/regression/precise/given_problem.hpp"

namespace cleave::regression {

/// What holds for a point on the data as given.
struct Verdict {
  Objective objective;
  double lower_bound = 0;
  double intercept = 0;       ///< The user's.
  bool is_separated = false;  ///< Whether a logistic model has every margin above 0.
  Array<double> multiplier;   ///< LowerBound::multiplier
};

/// The proof that holds at any scales, with what it keeps between uses. Calls are collective.
class Proof {
 public:
  Proof(const RegressionView& view, double tolerance) : view_(view), tolerance_(tolerance) {}

  /// Made at the first call, since it may copy the data.
  const GivenProblem& problem();
  /// Whether the columns that the metric leaves out are truly redundant, or there are none.
  bool redundancy_holds();
  /// For the columns of `problem`: all but the truly redundant.
  std::vector<bool> columns_in_use();

  /// Measures a point of the engine, and tries the multipliers in turn until one proves it.
  Verdict measure(ConstSpan y, std::optional<double> intercept,
                  std::initializer_list<ConstSpan> multipliers);

 private:
  const RegressionView& view_;
  double tolerance_;
  std::optional<GivenProblem> problem_;
  bool has_tested_redundancy_ = false;
};

}  // namespace cleave::regression
