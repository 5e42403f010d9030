#pragma once

#include <cmath>
#include <functional>

#include "cleave/array.hpp"
#include "cleave/types.hpp"

namespace cleave::linalg {

/// Preconditioned conjugate gradients for H x = r, where H is positive semidefinite (Hestenes and
/// Stiefel, 1952). The caller supplies the products, with any sums over ranks, and keeps x.
struct ConjugateGradients {
  /// image = H direction. Returns direction' H direction.
  std::function<double(ConstSpan direction, Span image)> multiply;
  /// z = M^-1 residual. Returns residual.z, which is called the residual's size.
  std::function<double(ConstSpan residual, Span z)> precondition;
  /// x += length direction, for the direction that was last multiplied.
  std::function<void(double length, ConstSpan direction)> advance;

  struct Goal {
    double size = 0;       ///< It ends when the residual's size is at most this,
    double reduction = 0;  ///< or at most this share of the first,
    Index step_limit = 0;  ///< or after so many steps.
  };
  struct Outcome {
    double first_size = 0;
    double last_size = 0;
    Index steps = 0;

    /// Of the residual's length.
    [[nodiscard]] double reduction() const {
      return first_size > 0 ? std::sqrt(std::abs(last_size) / first_size) : 0;
    }
  };

  /// `residual` is r - H x, before and after. It also ends along a direction with no curvature.
  Outcome run(Span residual, const Goal& goal) const;
};

}  // namespace cleave::linalg
