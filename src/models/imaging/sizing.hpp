#pragma once

#include "cleave/imaging.hpp"
#include "models/imaging/strips.hpp"
#include "parallel/memory.hpp"

namespace cleave::imaging {

/// What the busiest rank needs for an answer of this shape, in a long solve with a checkpoint.
[[nodiscard]] inline Sizing needs_of(ImageTask task, const Image& shape, Method method, int ranks) {
  constexpr double of_the_program = 150e6;
  const bool transforms = task == ImageTask::deblur || task == ImageTask::reconstruct;
  const Index row_bytes = shape.columns * shape.channels * Index{sizeof(double)};
  const Index strip_bytes = block_size(shape.rows, ranks) * row_bytes;
  const auto copies = [&](double count) { return (count + (transforms ? 8 : 0)) * strip_bytes; };
  // Two halos and the tally, and a transposition for each transform.
  Traffic iteration{3, 2 * row_bytes + 40};
  if (transforms) iteration = {5, iteration.bytes + 2 * strip_bytes};
  return {static_cast<double>(strip_bytes), copies(15),
          of_the_program + copies(method == Method::automatic ? 38 : 64), iteration};
}

}  // namespace cleave::imaging
