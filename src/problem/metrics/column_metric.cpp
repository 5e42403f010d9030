#include "problem/metrics/column_metric.hpp"

#include <cmath>
#include <utility>

#include "kernels/scatter.hpp"
#include "problem/metrics/gram_factor.hpp"
#include "problem/metrics/gram_matrix.hpp"

namespace cleave {
namespace {

/// A sample of this size has singular values within about 7% of the whole's.
constexpr Index sampled_rows_per_column = 200;
constexpr Index least_sample = 10'000;
/// A denser sample would save too little.
constexpr Index least_stride = 3;
/// A sample whose diagonal is further off than this share has missed part of a column.
constexpr double fair_diagonal = 0.2;
/// Below this share of its diagonal entry, a pivot may be an accident of the sample.
constexpr double least_sampled_pivot = 1e-3;
constexpr double sampled_norm_margin = 1.02;

/// The metric of the matrix's diagonal, to which a factor can be given.
Metric diagonal_metric(const Space& space, const DenseMatrix& gram) {
  Array<double> steps(space.size());
  for (Index j = 0; j < space.size(); ++j) {
    const double diagonal = gram.row(space.global_index(j))[space.global_index(j)];
    steps[j] = diagonal > 0 ? 1 / diagonal : 1;
  }
  return {space, std::move(steps)};
}

}  // namespace

ColumnMetric exact_column_metric(StandardForm& form, ConstSpan weights, ConstSpan squares) {
  DenseMatrix gram = gram_matrix(form.b, Side::rows, weights);
  Metric metric = diagonal_metric(form.layout.columns, gram);
  metric.set_factor(factor_columns(form.b, std::move(gram), weights, squares));
  return {std::move(metric)};
}

std::optional<ColumnMetric> sampled_column_metric(StandardForm& form, ConstSpan weights,
                                                  ConstSpan diagonal) {
  const Space& space = form.layout.columns;
  const Index sample_size = sampled_rows_per_column * space.global_size() + least_sample;
  const Index stride = form.layout.rows.global_size() / sample_size;
  if (stride < least_stride || space.shared() == 0) return {};

  // One row from each stretch, at a place that follows no pattern which the data might share.
  Array<double> sampled(weights.size(), 0.0);
  const Index first = form.layout.rows.global_index(0);
  const Range own = {first, first + std::ssize(weights)};
  for (Index k = own.begin / stride; k * stride < own.end; ++k) {
    const Index row = sampled_position(k, stride);
    if (own.contains(row))
      sampled[row - first] = static_cast<double>(stride) * weights[row - first];
  }
  DenseMatrix gram = gram_matrix(form.b, Side::rows, sampled);
  Metric metric = diagonal_metric(space, gram);
  bool is_fair = true;
  for (std::size_t j = 0; j < diagonal.size(); ++j) {
    is_fair = is_fair && std::abs(diagonal[j] * metric.steps()[j] - 1) < fair_diagonal;
  }
  kernels::Cholesky factor =
      factor_on_root(space.communicator(), std::move(gram), least_sampled_pivot);
  if (!space.communicator().all(is_fair && std::ssize(factor.kept) == space.global_size()))
    return {};
  metric.set_factor(std::move(factor));
  // A sample's singular values stray by about the root of columns / rows.
  return ColumnMetric{std::move(metric),
                      sampled_norm_margin + 2 * std::sqrt(static_cast<double>(space.global_size()) /
                                                          static_cast<double>(sample_size))};
}

}  // namespace cleave
