#pragma once

#include <memory>

#include "engine/identity.hpp"
#include "models/regression/regression_form.hpp"
#include "problem/standard_form.hpp"

namespace cleave {

/// What a regression has taken off its data, for which its intercept makes up.
struct Centring {
  double of_target = 0;
  std::vector<double> of_columns;  ///< This rank's features, in all.
  /// Of this rank's rows. Not set if the problem is left uncentred.
  const Parameter* weights = nullptr;
};

/// The centring as a checkpoint sees it: under another one, the same intercept means another fit.
[[nodiscard]] std::unique_ptr<Frame> frame_of(Centring centring, StandardForm& form,
                                              const RegressionForm& regression);

}  // namespace cleave
