#pragma once

#include "models/regression/view.hpp"

namespace cleave::regression {

/// Collective, for a model that `solves_whole`. The features that the other columns span, in every
/// row to within 1e-12 of a typical cell, such as one that is constant within each level of a
/// factor.
///
/// A random direction less its own fit, z - (B' W B)^-1 B' W B z, changes no row. If it still has a
/// part in some features, the last of them is spanned. Dependence among the factors alone is left
/// to the solver.
[[nodiscard]] std::vector<Index> find_spanned_features(const RegressionView& view);

}  // namespace cleave::regression
