#pragma once

#include "cleave/types.hpp"

namespace cleave::imaging {

/// Whole primal-dual steps in one pass over memory.
class FusedStep {
 public:
  struct Lengths {
    double primal;  ///< tau
    double dual;    ///< sigma
    double relaxation;
  };

  virtual ~FusedStep() = default;

  /// How many steps are best taken together; the same on every rank.
  [[nodiscard]] virtual Index batch() const = 0;

  /// Collective. Takes up to batch() steps, with the same result as one at a time. With
  ///
  ///     y+ = prox_{tau g}(y + tau B' lambda),
  ///     lambda+ = prox_{sigma h*}(lambda + sigma (c - B (2 y+ - y))),
  ///
  /// each moves (y, lambda) by `relaxation` times the way to (y+, lambda+).
  virtual void take(const Lengths& lengths, Index count, Span y, Span lambda) = 0;
};

}  // namespace cleave::imaging
