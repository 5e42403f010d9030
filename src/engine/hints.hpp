#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "cleave/problem.hpp"
#include "engine/convergence_check.hpp"
#include "models/regression/regression_form.hpp"
#include "parallel/stopwatch.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

enum class MetricKind {
  diagonal,
  column_gram,  ///< Steps of y in the metric of B' S B. Needs g = 0.
  row_gram,     ///< Steps of lambda in the metric of B P B' + T.
};

/// The Hessian of a regression's loss, at some point.
struct KeptHessian {
  std::vector<Index> columns;  ///< Global and increasing; empty if there is no Hessian yet.
  DenseMatrix upper;           ///< On rank 0, with the column of ones last.
  /// On those columns in that order, if known: the last solution, and minus the loss's gradient
  /// there.
  std::vector<double> y;
  std::vector<double> negative_gradient;
};

/// What a model knows about its problem and the engine could not find out.
struct Hints {
  /// A slack block that equals a free block, and carries its function for it. The slack is empty on
  /// all ranks but one if the free block is shared.
  struct Copy {
    BlockId original;
    BlockId slack;
  };
  /// The objective cannot be computed more finely than fixed + sum_j per_unit_j |y_j|.
  struct Rounding {
    double fixed = 0;
    std::map<BlockId, Parameter> per_unit;
  };
  /// What a regression has taken off its data, for which its intercept makes up.
  struct Centring {
    double of_target = 0;
    std::vector<double> of_columns;  ///< This rank's features, in all.
    /// Of this rank's rows. Not set if the problem is left uncentred.
    const Parameter* weights = nullptr;
  };

  std::optional<MetricKind> metric;
  /// The diagonal of the row metric by slack block, and 1 on other rows. If unset, rows are
  /// equilibrated.
  std::optional<std::map<BlockId, Parameter>> row_weights;
  /// For other blocks: each column's weighted sum of squares before it was centred, which says how
  /// much of it is rounding.
  std::map<BlockId, Parameter> column_squares;
  /// The first weight: the size of the multiplier over that of the residual.
  std::optional<double> primal_weight;
  std::optional<Copy> copy;
  /// Set if h is finite everywhere and all conjugates are known, so that a dual bound exists.
  std::optional<Rounding> rounding;
  std::optional<RegressionForm> regression;
  /// With `regression`, if it has an intercept.
  std::optional<Centring> centring;
  /// For a regression that is split by rows: iterate by consensus, with each rank as a shard.
  bool by_consensus = false;
  /// With `regression`: the polish starts from this Hessian, and leaves its last one here.
  std::shared_ptr<KeptHessian> hessian;
  /// If set, there is no scaling, and `auto` takes its fused step.
  const FusedModel* structure = nullptr;
  /// If set, makes the judge, for a model with a dual bound of its own.
  std::function<std::unique_ptr<ConvergenceCheck>(const ScaledProblem&, CheckSettings)> make_judge;
  /// The numbers that define the model, the same on every rank. A checkpoint of others is refused.
  std::vector<double> model;
  /// Runs from the start of the model's own set-up.
  Stopwatch stopwatch;
};

}  // namespace cleave
