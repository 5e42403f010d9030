#pragma once

#include "cleave/function.hpp"

namespace cleave::functions {

/// A separable function that may know its derivatives, as Newton's method needs of a loss.
class Expandable : public SeparableFunction {
 public:
  /// Sets the first and second derivative of each f_j, and returns the value. Returns nothing if f
  /// is not differentiable.
  virtual std::optional<double> expand_at(Index first, ConstSpan z, Span slopes,
                                          Span curvatures) const = 0;
};

}  // namespace cleave::functions
