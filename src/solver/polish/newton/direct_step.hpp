#pragma once

#include <memory>
#include <optional>
#include "kernels/elastic_quadratic.hpp"
#include "solver/polish/newton/columns.hpp"

namespace cleave::polish {

/// Newton's step from a Hessian that is formed on rank 0, and serves until it is renewed.
/// Every call but `columns` is collective.
class DirectStep {
 public:
  DirectStep(const Subject& subject, std::shared_ptr<KeptHessian> hessian)
      : subject_(subject),
        hessian_(hessian ? std::move(hessian) : std::make_shared<KeptHessian>()) {}

  /// Those of the present Hessian.
  [[nodiscard]] const std::vector<Index>& columns() const { return hessian_->columns; }

  /// Forms the Hessian from about `sample_size` rows, each drawn by a chance in proportion to its
  /// curvature, or from all if they are no more.
  void renew(const ColumnPart& part, Array<double> curvatures, Index sample_size);

  /// The minimiser of the quadratic model plus the l1 penalty.
  [[nodiscard]] Array<double> target(const Expansion& here);

 private:
  const Subject& subject_;
  std::shared_ptr<KeptHessian> hessian_;
  std::optional<kernels::ElasticQuadratic> model_;  ///< On rank 0.
  std::optional<operators::Design> by_rows_;        ///< A transposed copy, under the columns split.
};

}  // namespace cleave::polish
