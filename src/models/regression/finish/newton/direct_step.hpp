#pragma once

#include <optional>

#include "linalg/elastic_quadratic.hpp"
#include "models/regression/finish/newton/columns.hpp"
#include "models/regression/finish/newton/kept_hessian.hpp"

namespace cleave::regression {

/// Newton's step from a Hessian that is formed on rank 0, and serves until it is renewed.
/// With the loss's gradient g at y and H = B' diag(curvatures) B, the step's target is
///
///     argmin_x g.(x - y) + (x - y)' H (x - y) / 2 + l1 |x|_1 + l2 |x|^2 / 2,
///
/// which is the proximal Newton method (Lee, Sun and Saunders, 2014).
///
/// Every call but `columns` is collective.
class DirectStep {
 public:
  DirectStep(const RegressionView& view, KeptHessian& hessian) : view_(view), hessian_(hessian) {}

  /// Those of the present Hessian.
  [[nodiscard]] const std::vector<Index>& columns() const { return hessian_.columns; }

  /// Forms the Hessian from about `sample_size` rows, each drawn by a chance in proportion to its
  /// curvature, or from all if they are no more.
  void renew(const ColumnPart& part, Array<double> curvatures, Index sample_size);

  /// The minimiser of the quadratic model plus the l1 penalty.
  [[nodiscard]] Array<double> target(const Expansion& here);

  /// Keeps a solution beside the Hessian, from which the next fit of a path is foreseen.
  void keep_solution(const Expansion& here);
  /// That fit by one step, with no pass over the data. Empty if no solution was kept.
  [[nodiscard]] std::optional<Array<double>> foresee();

 private:
  /// y and the loss's negative gradient are on the Hessian's columns. The result is on this rank's
  /// columns, and 0 on those that the Hessian lacks.
  [[nodiscard]] Array<double> step_from(std::vector<double> y, std::vector<double> descent,
                                        double mean_curvature);
  [[nodiscard]] std::vector<double> on_columns(ConstSpan local) const;

  const RegressionView& view_;
  KeptHessian& hessian_;
  std::optional<linalg::ElasticQuadratic> model_;  ///< On rank 0.
  std::optional<operators::Design> by_rows_;       ///< A transposed copy, under the columns split.
};

}  // namespace cleave::regression
