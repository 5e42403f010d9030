#pragma once

#include "state/archive.hpp"

namespace cleave {

/// What the engine does next. A checkpoint is written just before one of these.
enum class Stage {
  cold_polish,     ///< Polish the first point, with no iteration.
  start,           ///< Start the scheme there.
  iterate,         ///< Up to the next check, and assess the point.
  polish,          ///< Offer that point to the finisher.
  polish_optimum,  ///< The same, but no iteration will follow.
};

/// Collective. Saves or restores a stage by its name. Throws UnfitState for a name that is none.
void archive_stage(Archive& archive, Stage& stage);

}  // namespace cleave
