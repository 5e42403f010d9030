#pragma once

#include "models/regression/finish/newton/columns.hpp"

namespace cleave::regression {

struct IterativeStep {
  Array<double> target;
  Index products = 0;  ///< With the Hessian.
};

/// Collective. Newton's step by conjugate gradients, which never form the Hessian. Under l1 they
/// run on the signs of the moment, which are then brought up to date. They stop when the model's
/// shortest subgradient has fallen to `forcing` times its first length.
[[nodiscard]] IterativeStep iterative_step(const RegressionView& view, const ColumnPart& part,
                                           const Expansion& here, Array<double> curvatures,
                                           double forcing);

}  // namespace cleave::regression
