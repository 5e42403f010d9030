#pragma once

#include <memory>

#include "models/regression/check/duality_gap.hpp"
#include "models/regression/finish/finish.hpp"

namespace cleave::regression {

/// Collective. The first finish in the table that suits the fit, with BarrierFinish as the last
/// resort if that fails. `check` confirms their candidates, and must outlive the result.
[[nodiscard]] std::unique_ptr<Finisher> make_finisher(RegressionCheck& check,
                                                      const FinishContext& context,
                                                      bool may_start_cold);

}  // namespace cleave::regression
