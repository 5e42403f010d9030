#pragma once

#include "cleave/options.hpp"
#include "engine/hints.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// A matrix of this order takes 72 MB.
inline constexpr Index largest_gram_order = 3000;

/// Whether a Gram matrix of this order is worth its memory and its solves, beside products with B
/// that take `cost` multiplications.
[[nodiscard]] bool gram_fits(Index order, Index cost);

/// Collective. Chooses and builds the metrics, and finds the norms in them. A regression, whose
/// polish may need no iteration, can be left with a norm of 0.
[[nodiscard]] ScaledProblem scale(StandardForm& form, const Hints& hints, const Options& options);

/// Collective. Finds the norms that `scale` left out.
void complete_norms(ScaledProblem& scaled);

/// A phrase for the log.
[[nodiscard]] std::string_view describe_metrics(const ScaledProblem& scaled);

}  // namespace cleave
