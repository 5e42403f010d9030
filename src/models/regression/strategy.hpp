#pragma once

#include "cleave/regression.hpp"
#include "models/regression/data/regression_data.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave {

/// How a regression is solved. docs/methods.md has the same as a table.
struct Strategy {
  bool is_centred = true;
  MetricKind metric = MetricKind::diagonal;
  /// Whether a Gram metric may come from a sample of the rows.
  bool samples_metric = false;
  bool by_consensus = false;
  /// Whether a shard's constraint is measured in its Gram matrix, or only in the diagonal of that.
  bool shards_use_gram = false;
  /// Whether the columns are too many for one dense Gram matrix, or hold factors. The finish and
  /// the proof then work on all rows and columns, through the NormalSolver that is estimated to be
  /// fastest.
  bool solves_whole = false;
  /// Whether that solver also gives the scheme the Gram metric, in place of a diagonal one.
  bool metric_by_solver = false;
  bool finishes = true;
  /// Whether a finish that needs no first-order point may go first.
  bool may_start_cold = true;
};

/// Everything that `auto` decides before the first step, from the data's shape and the options.
/// The same on every rank, and not collective.
[[nodiscard]] Strategy choose_strategy(const RegressionData& data, const Model& model,
                                       const Options& options);

}  // namespace cleave
