#pragma once

#include <vector>

#include "cleave/regression.hpp"
#include "state/store.hpp"

namespace cleave::io {

/// Collective. Writes or reads the fits of a path that are finished: their summaries and
/// coefficients, without what they have in common with the fit in progress. Returns whether
/// this release proved them.
bool archive_finished_fits(Store& store, std::vector<Fit>& fits);

/// Collective. Writes the models of a path, or returns whether the stored ones are the same. A
/// checkpoint of release 1.0 has none, and holds them in its identity.
[[nodiscard]] bool archive_models(Store& store, const std::vector<Model>& models);

}  // namespace cleave::io
