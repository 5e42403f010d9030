#pragma once

#include "models/regression/finish/newton/expansion.hpp"

namespace cleave::regression {

/// Collective. Nearly the best length, up to `longest`, for the move from one expansion to another.
/// The residuals are linear in it, so the data is not read.
[[nodiscard]] double search_line(const RegressionView& view, const Expansion& from,
                                 const Expansion& to, double longest);

}  // namespace cleave::regression
