#pragma once

#include "cleave/imaging.hpp"
#include "models/imaging/strips.hpp"
#include "parallel/memory.hpp"

namespace cleave::imaging {

/// What the busiest rank needs for an answer of this shape, in a long solve with a checkpoint.
[[nodiscard]] inline Sizing needs_of(ImageTask task, const Image& shape, Method method, int ranks) {
  constexpr double of_the_program = 150e6;  // Bytes, with MPI and the libraries.
  // In copies of the strip: the least that any solve holds, all that the fused steps or another
  // scheme may, and what transforms add.
  constexpr double least_copies = 15;
  constexpr double fused_copies = 38;
  constexpr double scheme_copies = 64;
  constexpr double transform_copies = 8;
  constexpr Index flag_bytes = 40;  // Of IterationFlags.
  const bool transforms = task == ImageTask::deblur || task == ImageTask::reconstruct;
  const Index row_bytes = shape.columns * shape.channels * Index{sizeof(double)};
  const Index strip_bytes = block_size(shape.rows, ranks) * row_bytes;
  const auto copies = [&](double count) {
    return (count + (transforms ? transform_copies : 0)) * strip_bytes;
  };
  // Two halos and the flags, and a transposition for each transform.
  Traffic iteration{3, 2 * row_bytes + flag_bytes};
  if (transforms) iteration = {5, iteration.bytes + 2 * strip_bytes};
  return {static_cast<double>(strip_bytes), copies(least_copies),
          of_the_program + copies(method == Method::automatic ? fused_copies : scheme_copies),
          iteration};
}

}  // namespace cleave::imaging
