#include "solver/polish/newton/columns.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "kernels/select.hpp"
#include "solver/polish/working_set.hpp"

namespace cleave::polish {
namespace {

std::vector<Index> first_indices(Index count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

operators::Design design_in_same_split(const Subject& subject, const std::vector<Index>& features) {
  const operators::Design& whole = *subject.model.design;
  if (std::ssize(features) == whole.features().columns()) return whole;
  const Matrix& lines = whole.features().lines();
  const std::vector<Index> rows = first_indices(whole.rows());
  const auto part = std::make_shared<Matrix>(subject.is_split_by_rows()
                                                 ? kernels::submatrix(lines, rows, features)
                                                 : kernels::submatrix(lines, features, rows));
  std::vector<double> means = picked(whole.offsets(), features);
  for (double& mean : means) mean = -mean;
  return {{part, whole.panel_side()}, means, whole.columns() > whole.features().columns()};
}

}  // namespace

std::vector<Index> choose_columns(const Subject& subject, const Costs& costs, const Expansion& here,
                                  const std::vector<Index>& present) {
  constexpr Index fewest = 200;
  const RegressionForm& model = subject.model;
  const Index total = subject.columns().global_size();
  if (std::ssize(present) == total) return present;
  if (model.l1 == 0 || total <= fewest) return first_indices(total);

  Array<double> own_scores(here.y().size(), infinity);
  for (Index j = 0; model.is_feature(j); ++j) {
    if (here.y()[j] != 0) continue;
    own_scores[j] = model.squares[j] > 0
                        ? (std::abs(here.pull()[j]) - model.l1) / std::sqrt(model.squares[j])
                        : -infinity;
  }
  const std::vector<double> scores = subject.columns().gather(own_scores);
  const auto is_needed = [&](Index j) { return scores[j] > 0; };
  std::vector<Index> columns = first_indices(total);
  const Index needed = std::ranges::count_if(columns, is_needed);
  if (!present.empty() && std::ranges::count_if(present, is_needed) == needed) return present;

  // Growing by steps keeps out the many columns that pull only until a few are in use.
  const Index in_use = std::ranges::count(scores, infinity);
  const Index count = std::min(std::max(3 * in_use, fewest), needed + needed / 2 + 20);
  if (10 * count > 6 * total || !costs.can_copy({subject.total_rows, count}, false)) return columns;
  std::ranges::nth_element(columns, columns.begin() + count, {},
                           [&](Index j) { return std::pair(-scores[j], j); });
  columns.resize(count);
  std::ranges::sort(columns);
  return columns;
}

ColumnPart::ColumnPart(const Subject& subject, std::vector<Index> columns)
    : global(std::move(columns)),
      own(own_features_among(subject, global)),
      design(design_in_same_split(subject, own)),
      space(subject.communicator(), subject.is_split_by_rows() ? design.columns() : 0,
            subject.is_split_by_rows() ? 0 : design.columns()),
      entries(subject.communicator().sum(entry_count(design.features().lines()))) {
  if (design.columns() > std::ssize(own)) own.push_back(subject.columns().size() - 1);
}

}  // namespace cleave::polish
