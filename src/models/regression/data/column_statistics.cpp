#include "models/regression/data/column_statistics.hpp"

#include <fmt/core.h>

#include <cmath>

#include "kernels/double_double.hpp"
#include "kernels/entries.hpp"
#include "kernels/moments.hpp"
#include "kernels/spans.hpp"
#include "models/regression/data/dwarfing_cells.hpp"
#include "parallel/agree.hpp"

namespace cleave {
namespace {

/// Centring inside the products would cost a column whose mean is this many spreads three digits of
/// its Gram entries.
constexpr double distant_mean = 30;

/// Collective.
kernels::Moments moments_of(const RegressionData& data) {
  const Communicator& communicator = data.communicator;
  if (data.split == Split::rows) {
    kernels::Moments moments = kernels::column_moments(*data.matrix, data.weights);
    communicator.sum_each(moments.sums);
    communicator.sum_each(moments.squares);
    communicator.max_each(moments.largest);
    return moments;
  }
  std::vector<double> own(data.own_rows.size());
  for (Index i = 0; i < std::ssize(own); ++i) own[i] = data.weights[i];
  return kernels::row_moments(*data.matrix, communicator.concatenate<double>(own));
}

void check_sizes(const RegressionData& data, const kernels::Moments& moments) {
  for (Index j = 0; j < data.own_columns.size(); ++j) {
    const std::string& name = data.name_of(data.own_columns.begin + j);
    const double largest = moments.largest[j];
    if (std::isnan(moments.sums[j])) {
      throw InputError(fmt::format("column '{}' holds a value that is not finite", name));
    }
    if (largest > largest_value || (largest > 0 && largest < 1 / largest_value)) {
      throw InputError(
          fmt::format("the largest value of column '{}' is {} in size, but must be "
                      "between {} and {}: change its units",
                      name, largest, 1 / largest_value, largest_value));
    }
  }
}

void set_means_and_spreads(const kernels::Moments& moments, double total_weight,
                           ColumnStatistics& statistics) {
  statistics.largest = moments.largest;
  for (std::size_t j = 0; j < moments.sums.size(); ++j) {
    const double mean = moments.sums[j] / total_weight;
    statistics.means[j] = mean;
    statistics.spreads[j] =
        std::sqrt(std::max(moments.squares[j] / total_weight - mean * mean, 0.0));
  }
}

/// Calls visit(own column, value) for each stored entry of these columns, and perhaps of others.
template <class Visit>
void for_each_by_column(RegressionData& data, std::span<const Index> columns, const Visit& visit) {
  auto* dense = std::get_if<DenseMatrix>(data.matrix.get());
  if (dense != nullptr && data.split == Split::rows) {
    for (Index i = 0; i < dense->rows; ++i) {
      for (const Index j : columns) visit(j, dense->row(i)[j]);
    }
    return;
  }
  kernels::for_each_entry(*data.matrix, [&](Index line, Index position, double& value) {
    visit(data.split == Split::rows ? position : line, value);
  });
}

/// Collective. Shifts the columns whose mean dwarfs their spread, and says whether there are any.
bool shift_distant_columns(RegressionData& data, ColumnStatistics& statistics) {
  const auto count = static_cast<Index>(statistics.means.size());
  std::vector<Index> distant;
  for (Index j = 0; j < count; ++j) {
    if (std::abs(statistics.means[j]) > distant_mean * statistics.spreads[j]) {
      statistics.shifts[j] = statistics.means[j];
      distant.push_back(j);
    }
  }
  if (!data.communicator.any(!distant.empty())) return false;
  // The data must stay exactly what was given. So a column is shifted only if it stores every row,
  // and no cell loses a digit.
  std::vector<Index> exact(count, 0);
  for_each_by_column(data, distant, [&](Index j, double value) {
    exact[j] += exact_sum(value, -statistics.shifts[j]).low == 0 ? 1 : 0;
  });
  if (data.split == Split::rows) data.communicator.sum_each(exact);
  for (Index j = 0; j < count; ++j) statistics.shifts[j] *= exact[j] == data.rows ? 1 : 0;
  for_each_by_column(data, distant, [&](Index j, double& value) { value -= statistics.shifts[j]; });
  return true;
}

}  // namespace

ColumnStatistics measure_columns(RegressionData& data) {
  const std::vector<double> zeros(data.own_columns.size(), 0.0);
  ColumnStatistics statistics{zeros, zeros, zeros};
  const kernels::Moments moments = moments_of(data);
  agree(data.communicator, [&] { check_sizes(data, moments); });
  set_means_and_spreads(moments, data.total_weight, statistics);
  if (shift_distant_columns(data, statistics)) {
    set_means_and_spreads(moments_of(data), data.total_weight, statistics);
  }
  statistics.typical = typical_cells(data);
  return statistics;
}

}  // namespace cleave
