#pragma once

#include <string_view>

#include "cleave/function.hpp"
#include "functions/block/subspace.hpp"

namespace cleave::functions {

/// A convex quadratic in its principal axes, where the prox is a formula for any step.
/// With y the coordinates of z on the axes,
///   f(z) = sum_k curvature_k (y_k - center_k)^2 / 2 + slope_k y_k  +  flat_slope.z + constant.
struct PrincipalForm {
  Subspace axes;
  /// Positive and decreasing.
  Numbers curvature;
  Numbers center;
  Numbers slope;
  /// Orthogonal to the axes.
  Numbers flat_slope;
  double constant = 0;
};

/// The function with this form. Messages speak of the matrix that the form came from.
FunctionPtr quadratic(std::string_view matrix_name, PrincipalForm form);

}  // namespace cleave::functions
