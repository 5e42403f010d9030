#pragma once

#include <memory>
#include <vector>

#include "cleave/matrix.hpp"

namespace cleave::regression {

/// The Hessian of a regression's loss at some point, which later steps and fits may use again.
struct KeptHessian {
  std::vector<Index> columns;  ///< Global and increasing; empty if there is no Hessian yet.
  /// On rank 0, with the column of ones last. Copies of this share it.
  std::shared_ptr<const DenseMatrix> upper = std::make_shared<DenseMatrix>();
  /// On those columns in that order, if known: the last solution, and minus the loss's gradient
  /// there.
  std::vector<double> y;
  std::vector<double> negative_gradient;
};

}  // namespace cleave::regression
