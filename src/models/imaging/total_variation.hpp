#pragma once

#include "cleave/function.hpp"

namespace cleave::functions {

/// The sum of the lengths of an image's differences. The block holds, for each row, `width`
/// differences across and then `width` differences down.
FunctionPtr total_variation(Index width);

}  // namespace cleave::functions
