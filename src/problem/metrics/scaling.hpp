#pragma once

#include "problem/metrics/column_metric.hpp"
#include "problem/scaled_problem.hpp"

// The metrics that a model can choose from. All but `gram_fits` are collective. A step is an entry
// of a diagonal metric: the reciprocal of a line's squared length.
namespace cleave {

enum class MetricKind {
  diagonal,
  column_gram,  ///< Steps of y in the metric of B' S B. Needs g = 0.
  row_gram,     ///< Steps of lambda in the metric of B P B' + T.
};

/// The largest dense matrix that every rank may hold a copy of. It takes 72 MB.
inline constexpr Index largest_gram_order = 3000;

/// Whether a Gram matrix of this order is worth its memory and its solves, beside products with B
/// that take `cost` multiplications.
[[nodiscard]] bool gram_fits(Index order, Index cost);

/// Both metrics are 1. The norms are not measured yet.
[[nodiscard]] ScaledProblem unscaled(StandardForm& form);
/// The paper's own steps, with norms to ten digits.
[[nodiscard]] ScaledProblem scale_as_published(StandardForm& form);
/// Two diagonal metrics. The norms are not measured yet.
[[nodiscard]] ScaledProblem scale_diagonally(StandardForm& form, Array<double> row_steps,
                                             Array<double> column_steps);
/// `columns` must be the metric of B' diag(row_steps) B.
[[nodiscard]] ScaledProblem scale_by_column_gram(StandardForm& form, Array<double> row_steps,
                                                 ColumnMetric columns);
/// Diagonal steps for y and v, and for lambda the metric in which their joint norm is 1.
[[nodiscard]] ScaledProblem scale_by_row_gram(StandardForm& form, Array<double> row_steps,
                                              Array<double> column_steps);

/// Measures the norms, unless they are known.
void complete_norms(ScaledProblem& scaled);

/// A phrase for the log.
[[nodiscard]] std::string_view describe_metrics(const ScaledProblem& scaled);

}  // namespace cleave
