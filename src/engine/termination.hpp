#pragma once

#include <optional>

#include "cleave/options.hpp"
#include "engine/convergence_check.hpp"

namespace cleave {

/// All that the decision to stop depends on. It is the same on every rank.
struct TerminationState {
  Index iterations = 0;
  Assessment assessment;
  /// The iteration at which the error last fell by a tenth, and to what.
  Index improved_at = 0;
  double improved_to = infinity;
  bool out_of_time = false;
  bool interrupted = false;  ///< By the callback that sees each iteration.
  /// By Options::is_interrupted. The run then ends whatever the point proves, since a resumed run
  /// must reach the answer of an undisturbed one.
  bool signalled = false;

  void record(const Assessment& latest);
};

/// Why the run ends now, if it does. `cost` is the multiplications in a product with B: a cheap
/// iteration is given longer to improve.
[[nodiscard]] std::optional<Status> reason_to_stop(const TerminationState& state,
                                                   const Options& options, Index cost);

/// The iteration at which to check next.
[[nodiscard]] Index next_check(Index iterations);

}  // namespace cleave
