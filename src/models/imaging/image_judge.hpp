#pragma once

#include <cmath>

#include "models/imaging/data_term.hpp"
#include "problem/scaled_problem.hpp"
#include "solver/judge.hpp"

namespace cleave::imaging {

/// The nearest power of 2^(1/8). Sums differ in their last bits between numbers of ranks, and a
/// weight that is rounded so does not pass that on to the image.
[[nodiscard]] inline double rounded_weight(double weight) {
  return std::exp2(std::round(8 * std::log2(weight)) / 8);
}

/// Collective. Judges an image by its objective and the data term's lower bound. The objective
/// cannot be computed more finely than `rounding`. The best point has no slack, and the latest
/// multiplier.
[[nodiscard]] std::unique_ptr<Judge> make_image_judge(const ScaledProblem& scaled,
                                                      operators::Stencil& stencil,
                                                      const DataTerm& term, double rounding,
                                                      JudgeSettings settings);

}  // namespace cleave::imaging
