#pragma once

#include <string>
#include <vector>

#include "cleave/regression.hpp"
#include "models/regression/data/regression_data.hpp"
#include "models/regression/regression_form.hpp"

namespace cleave {

[[nodiscard]] inline bool is_penalised(const Model& model) { return model.l1 > 0 || model.l2 > 0; }

/// A model's target and loss as the engine sees them: loss(r), where r = c - the fit.
struct Response {
  /// Collective.
  Response(const RegressionData& data, const Model& model, bool is_centred);

  Array<double> c;
  RegressionForm form;       ///< Only what concerns the loss is set.
  double centre = 0;         ///< What was taken off the target.
  double primal_weight = 1;  ///< The size of the loss's slope over that of a residual.
  double rounding = 0;       ///< The objective of a perfect fit, in floating point.
  std::vector<std::string> labels;
};

}  // namespace cleave
