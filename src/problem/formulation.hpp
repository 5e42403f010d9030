#pragma once

#include <functional>

#include "problem/scaled_problem.hpp"

namespace cleave {

/// A user's problem, its standard form, and the metrics that a model has chosen for that. Schemes,
/// checks and finishes refer to these, so it never moves.
struct Formulation {
  using Scale = std::function<ScaledProblem(StandardForm&)>;

  /// Collective, inside a PetscScope, for a problem that has been checked and outlives this.
  Formulation(const Problem& given, bool first_block_is_x, const Scale& scale)
      : problem(given), form(given, first_block_is_x), scaled(scale(form)) {}

  const Problem& problem;
  StandardForm form;
  ScaledProblem scaled;
};

}  // namespace cleave
