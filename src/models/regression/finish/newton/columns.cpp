#include "models/regression/finish/newton/columns.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "kernels/select.hpp"
#include "models/regression/finish/working_set.hpp"

namespace cleave::regression {
namespace {

/// A Hessian of this order costs too little for a choice of columns to pay.
constexpr Index fewest_columns = 200;
/// Growing by steps keeps out the many columns whose gradient is large only until a few are in use.
constexpr Index column_growth = 3;
/// Beside half as many again as are needed, so that the next step can keep the set.
constexpr Index newton_spares = 20;
/// Past this share, a copy saves less than it costs.
constexpr double nearly_all_columns = 0.6;

std::vector<Index> first_indices(Index count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

operators::Design design_in_same_split(const RegressionView& view,
                                       const std::vector<Index>& features) {
  const operators::Design& whole = *view.model.design;
  if (std::ssize(features) == whole.features().columns()) return whole;
  const Matrix& lines = whole.features().lines();
  const std::vector<Index> rows = first_indices(whole.rows());
  const auto part =
      std::make_shared<Matrix>(view.is_split_by_rows() ? kernels::submatrix(lines, rows, features)
                                                       : kernels::submatrix(lines, features, rows));
  std::vector<double> means = picked(whole.offsets(), features);
  for (double& mean : means) mean = -mean;
  return {{part, whole.panel_side()}, means, whole.columns() > whole.features().columns()};
}

}  // namespace

std::vector<Index> choose_columns(const RegressionView& view, const Costs& costs,
                                  const Expansion& here, const std::vector<Index>& present) {
  const RegressionForm& model = view.model;
  const Index total = view.columns().global_size();
  if (std::ssize(present) == total) return present;
  if (model.l1 == 0 || total <= fewest_columns) return first_indices(total);

  Array<double> own_scores(here.y().size(), infinity);
  for (Index j = 0; model.is_feature(j); ++j) {
    if (here.y()[j] != 0) continue;
    own_scores[j] = model.squares[j] > 0 ? (std::abs(here.negative_gradient()[j]) - model.l1) /
                                               std::sqrt(model.squares[j])
                                         : -infinity;
  }
  const std::vector<double> scores = view.columns().gather(own_scores);
  const auto is_needed = [&](Index j) { return scores[j] > 0; };
  std::vector<Index> columns = first_indices(total);
  const Index needed = std::ranges::count_if(columns, is_needed);
  if (!present.empty() && std::ranges::count_if(present, is_needed) == needed) return present;

  const Index in_use = std::ranges::count(scores, infinity);
  const Index count = std::min(std::max(column_growth * in_use, fewest_columns),
                               needed + needed / 2 + newton_spares);
  if (static_cast<double>(count) > nearly_all_columns * static_cast<double>(total) ||
      !costs.can_copy({view.total_rows, count}, false))
    return columns;
  std::ranges::nth_element(columns, columns.begin() + count, {},
                           [&](Index j) { return std::pair(-scores[j], j); });
  columns.resize(count);
  std::ranges::sort(columns);
  return columns;
}

ColumnPart::ColumnPart(const RegressionView& view)
    : own(first_indices(view.columns().size())),
      design(*view.model.design),
      space(view.columns()),
      entries(view.form.b.cost()) {}

ColumnPart::ColumnPart(const RegressionView& view, std::vector<Index> columns)
    : global(std::move(columns)),
      own(own_features_among(view, global)),
      design(design_in_same_split(view, own)),
      space(view.communicator(), view.is_split_by_rows() ? design.columns() : 0,
            view.is_split_by_rows() ? 0 : design.columns()),
      entries(view.communicator().sum(entry_count(design.features().lines()))) {
  if (design.columns() > std::ssize(own)) own.push_back(view.columns().size() - 1);
}

}  // namespace cleave::regression
