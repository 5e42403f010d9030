#include "models/regression/data/regression_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "functions/separable/coordinatewise.hpp"
#include "kernels/matrix_checks.hpp"
#include "kernels/select.hpp"
#include "kernels/spans.hpp"
#include "models/regression/data/column_statistics.hpp"
#include "models/regression/data/dwarfing_cells.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave {
namespace {

void check_share(const Dataset& data, Range own_rows, Index rows, Index columns) {
  check_shape("the share of the features", data.features);
  const bool by_rows = data.split == Split::rows;
  if (column_count(data.features) != (by_rows ? columns : rows) ||
      (by_rows && row_count(data.features) != own_rows.size())) {
    throw InputError(fmt::format(
        "a share of {} x {} features and {} targets does not fit data of {} x {}",
        row_count(data.features), column_count(data.features), own_rows.size(), rows, columns));
  }
  if (!data.weights.empty() && data.weights.size() != data.target.size()) {
    throw InputError(fmt::format("there are {} weights for {} targets", data.weights.size(),
                                 data.target.size()));
  }
  if (!data.feature_names.empty() && std::ssize(data.feature_names) != columns) {
    throw InputError(
        fmt::format("there are {} names for {} columns", data.feature_names.size(), columns));
  }
  for (Index i = 0; i < own_rows.size(); ++i) {
    const double weight = data.weights.empty() ? 1 : data.weights[i];
    if (!(std::abs(data.target[i]) <= largest_value)) {
      throw InputError(fmt::format("the target of row {} is {}, but must be at most {} in size",
                                   own_rows.begin + i + 1, data.target[i], largest_value));
    }
    if (weight != 0 && !(weight >= 1 / largest_value && weight <= largest_value)) {
      throw InputError(fmt::format("the weight of row {} is {}, but must be 0 or between {} and {}",
                                   own_rows.begin + i + 1, weight, 1 / largest_value,
                                   largest_value));
    }
  }
}

/// Collective. Removes the rows of weight 0, and says which of this rank's stay.
std::vector<bool> remove_weightless_rows(const Communicator& communicator, Dataset& data) {
  if (!communicator.any(std::ranges::count(data.weights, 0.0) > 0)) return {};
  data.weights.resize(data.target.size(), 1.0);
  std::vector<char> keep(data.weights.size());
  std::ranges::transform(data.weights, keep.begin(), [](double weight) { return weight > 0; });
  if (data.split == Split::rows) {
    kernels::keep_rows(data.features, keep);
  } else {
    kernels::keep_columns(data.features, communicator.concatenate<char>(keep));
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < keep.size(); ++i) {
    if (keep[i] != 0) data.target[kept++] = data.target[i];
  }
  data.target.resize(kept);
  std::erase(data.weights, 0.0);
  return {keep.begin(), keep.end()};
}

}  // namespace

RegressionData::RegressionData(Dataset data)
    : communicator(data.communicator),
      split(data.split == Split::columns ? Split::columns : Split::rows),
      by_consensus(data.split == Split::consensus),
      labels(std::move(data.labels)),
      rows_dropped(data.rows_dropped) {
  const Split asked = std::exchange(data.split, split);
  if (split == Split::rows) {
    columns = communicator.max(column_count(data.features));
    own_columns = {0, columns};
  } else {
    const Partition shares = Partition::of_sizes(communicator, row_count(data.features));
    columns = shares.total();
    own_columns = shares.part(communicator.rank());
  }
  const auto count_rows = [&] {
    const Partition shares = Partition::of_sizes(communicator, std::ssize(data.target));
    rows = shares.total();
    own_rows = shares.part(communicator.rank());
  };
  count_rows();
  rows_given = rows;
  own_rows_given = data.target.size();
  if (rows == 0) throw InputError("the data has no rows");
  agree(communicator, [&] { check_share(data, own_rows, rows, columns); });
  if (const bool is_dense = std::holds_alternative<DenseMatrix>(data.features);
      communicator.any(is_dense) && !communicator.all(is_dense)) {
    throw InputError("the features are dense on some ranks and sparse on others");
  }
  is_kept = remove_weightless_rows(communicator, data);
  count_rows();
  if (rows == 0) throw InputError("every weight is 0, so there is nothing to fit");

  for (Index j = std::ssize(data.feature_names); j < columns; ++j) {
    data.feature_names.push_back(std::to_string(j + 1));
  }
  data.split = asked;
  factors = extract_factors(communicator, data);
  if (factors) own_columns.end = columns = column_count(data.features);
  feature_names = std::move(data.feature_names);
  categories = std::move(data.categories);
  absorbed = std::move(data.absorbed);
  entries = communicator.sum(entry_count(data.features));
  matrix = std::make_shared<Matrix>(std::move(data.features));
  target = std::move(data.target);
  total_weight = communicator.sum(data.weights.empty() ? own_rows.size() : sum(data.weights));
  const bool has_weights = communicator.any(!data.weights.empty());
  if (!data.weights.empty()) weights = std::move(data.weights);
  least_weight = communicator.min(own_rows.empty() ? infinity : functions::least(weights));
  statistics = measure_columns(*this);
  dwarfing = find_dwarfing_cells(*this, data.place_of_row);
  if (!factors) return;

  const LevelOrder& order = factors->order;
  *matrix = order.move(std::move(*matrix));
  if (has_weights) {
    Array<double> given(target.size());
    for (Index i = 0; i < std::ssize(given); ++i) given[i] = weights[i];
    weights = order.move(std::move(given));
  }
  target = order.move(std::move(target));
  own_rows = Partition::of_sizes(communicator, order.rows()).part(communicator.rank());
}

}  // namespace cleave
