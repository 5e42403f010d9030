#pragma once

#include "solver/polish/newton/expansion.hpp"

namespace cleave::polish {

/// Collective. Nearly the best length, up to `longest`, for the move from one expansion to another.
/// The residuals are linear in it, so the data is not read.
[[nodiscard]] double search_line(const Subject& subject, const Expansion& from, const Expansion& to,
                                 double longest);

}  // namespace cleave::polish
