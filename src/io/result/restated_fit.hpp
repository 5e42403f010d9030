#pragma once

#include <functional>
#include <span>
#include <string>

#include "cleave/regression.hpp"

namespace cleave::io {

using UnseenLevel = std::function<void(const std::string& column, const std::string& level)>;

/// Restates a fit's coefficients, names and intercept for data whose text columns have these
/// levels: another may be the first, and true and false may be spelt otherwise. A level that the
/// fit lacks is passed to `on_unseen`, if that is set, and has the effect of the fit's first.
void restate_in_levels(Fit& fit, std::span<const Category> categories,
                       const UnseenLevel& on_unseen = {});

}  // namespace cleave::io
