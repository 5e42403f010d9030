#pragma once

#include <cmath>

#include "engine/convergence_check.hpp"
#include "models/imaging/data_term.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave::imaging {

/// A grid of 9%, which is finer than the speed of the iteration can tell.
inline constexpr double primal_weights_per_octave = 8;

/// The nearest primal weight on that grid. Sums differ in their last bits between numbers of ranks,
/// and one that is rounded so does not pass that on to the image.
[[nodiscard]] inline double rounded_weight(double primal_weight) {
  return std::exp2(std::round(primal_weights_per_octave * std::log2(primal_weight)) /
                   primal_weights_per_octave);
}

/// Collective. Checks an image by its objective and the data term's lower bound. The objective
/// cannot be computed more finely than `rounding`. The best point has no slack, and the latest
/// multiplier.
[[nodiscard]] std::unique_ptr<ConvergenceCheck> make_image_check(const ScaledProblem& scaled,
                                                                 operators::Stencil& stencil,
                                                                 const DataTerm& term,
                                                                 double rounding,
                                                                 CheckSettings settings);

}  // namespace cleave::imaging
