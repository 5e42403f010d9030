#pragma once

#include "models/regression/finish/finish.hpp"

namespace cleave::regression {

/// For a loss of two slopes on many columns: InteriorPoint on all the data. With a few rows to a
/// column, as under fixed effects, nearly every row is near the fit, and screening would leave none
/// out.
[[nodiscard]] std::unique_ptr<Finish> make_whole_finish(const FinishContext& context);

}  // namespace cleave::regression
