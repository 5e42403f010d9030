#pragma once

#include "cleave/regression.hpp"
#include "engine/hints.hpp"
#include "engine/solution.hpp"
#include "models/regression/data/regression_data.hpp"
#include "models/regression/response.hpp"

namespace cleave {

/// A regression as a problem for the engine, centred unless it runs as published:
///
///     minimise loss(r) + penalty(y)  subject to  r + (B - 1 m') y + y0 = c - centre.
///
/// Under the Gram metric y must be free, so the penalty moves to a copy w, with rows w - y = 0.
class RegressionProblem {
 public:
  /// Collective.
  RegressionProblem(const RegressionData& data, const Model& model, const Options& options,
                    const Stopwatch& stopwatch, std::shared_ptr<KeptHessian> hessian);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Hints& hints() const { return hints_; }

  [[nodiscard]] const Findings& findings() const { return *response_.form.findings; }

  /// Collective. A warm start in the engine's terms.
  [[nodiscard]] Result start_at(const Fit& fit) const;
  /// Collective. The fit in the user's own terms.
  [[nodiscard]] Fit read(Solution solution) const;

 private:
  void add_residuals();
  void add_coefficients();
  void add_copy();
  void describe_structure(std::shared_ptr<const operators::Design> design);
  /// Collective. What centring the columns adds to the intercept, for this rank's coefficients.
  [[nodiscard]] double offset_of(ConstSpan own) const;
  /// The root mean square of one of this rank's columns, as the design presents it.
  [[nodiscard]] double size_in_design(Index column) const;

  const RegressionData& data_;
  Model model_;
  bool is_centred_;
  Response response_;
  Hints hints_;
  bool has_copy_;
  Problem problem_;
  std::map<BlockId, Parameter> row_weights_;
  std::vector<double> means_;  ///< What the design takes off the stored columns.
  BlockId coefficients_ = 0;
};

}  // namespace cleave
