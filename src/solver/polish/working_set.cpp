#include "solver/polish/working_set.hpp"

#include <cmath>
#include <utility>

#include "kernels/select.hpp"
#include "parallel/redistribute.hpp"

namespace cleave::polish {
namespace {

/// Collective. The working rows of this rank, in the working features.
std::shared_ptr<const Matrix> extract_features(const Subject& subject,
                                               const std::vector<Index>& rows,
                                               const std::vector<Index>& own_features) {
  const Communicator& communicator = subject.communicator();
  const operators::Stored& features = subject.model.design->features();
  if (subject.is_split_by_rows()) {
    if (std::ssize(rows) == features.rows() && std::ssize(own_features) == features.columns()) {
      return features.shared_lines();
    }
    return std::make_shared<Matrix>(kernels::submatrix(features.lines(), rows, own_features));
  }
  const Index first_row =
      Partition::of_sizes(communicator, subject.model.own_rows).part(communicator.rank()).begin;
  std::vector<Index> global_rows = rows;
  for (Index& row : global_rows) row += first_row;
  Matrix by_columns = kernels::submatrix(features.lines(), own_features,
                                         communicator.concatenate<Index>(global_rows));
  return std::make_shared<Matrix>(
      redistribute(communicator, transpose(communicator, std::move(by_columns)),
                   Partition::of_sizes(communicator, std::ssize(rows))));
}

void set_rows(const Subject& subject, const Survey& survey, const std::vector<Index>& rows,
              WorkingProblem& problem) {
  Array<double> slopes;
  for (const Index row : rows) {
    problem.target.push_back(subject.form.c.read()[row]);
    problem.lowest.push_back(subject.slope(row, -1));
    problem.highest.push_back(subject.slope(row, 1));
    problem.total_weight += subject.weights[row];
    slopes.push_back(-subject.slope(row, survey.residuals()[row]));
  }
  // The survey's pull is that of all rows, so the working ones come off it.
  const Communicator& communicator = subject.communicator();
  const bool has_all = communicator.sum(std::ssize(rows)) == subject.total_rows;
  if (has_all || !communicator.is_root()) std::ranges::fill(problem.pull, 0);
  if (has_all) return;
  problem.leaves_rows_out = true;
  problem.design.adjoint(slopes, problem.pull);
  communicator.sum_each(problem.pull);
}

}  // namespace

std::vector<Index> own_features_among(const Subject& subject, const std::vector<Index>& columns) {
  std::vector<Index> own;
  for (Index j = 0; subject.model.is_feature(j); ++j) {
    if (std::ranges::binary_search(columns, subject.columns().global_index(j))) own.push_back(j);
  }
  return own;
}

std::vector<Index> with_ones_last(const Subject& subject, std::vector<Index> columns) {
  if (std::erase(columns, subject.ones_column) > 0) columns.push_back(subject.ones_column);
  return columns;
}

operators::Design design_on(const Subject& subject, const WorkingSet& set) {
  const Space& space = subject.columns();
  const std::vector<Index> columns = with_ones_last(subject, set.columns);
  const bool has_ones = std::ranges::binary_search(set.columns, subject.ones_column);
  std::vector<double> means = picked(space.gather(subject.model.design->offsets()), columns);
  means.resize(means.size() - (has_ones ? 1 : 0));
  for (double& mean : means) mean = -mean;
  const operators::Stored features(
      extract_features(subject, set.rows, own_features_among(subject, set.columns)), Side::rows);
  return {features, means, has_ones};
}

Extract extract(const Subject& subject, const Survey& survey, const WorkingSet& set) {
  const Space& space = subject.columns();
  std::vector<Index> columns = with_ones_last(subject, set.columns);
  WorkingProblem problem{.design = design_on(subject, set),
                         .pull = picked(space.gather(survey.pull()), columns),
                         .spread = subject.model.spread};
  set_rows(subject, survey, set.rows, problem);

  const std::vector<double> squares = space.gather(subject.model.squares);
  const std::vector<double> steps = space.gather(subject.scaled.columns.steps());
  for (const Index j : columns) {
    const double size = problem.sizes.emplace_back(std::sqrt(squares[j] / subject.total_weight));
    // Past the largest possible pull a penalty changes nothing, but costs its multiplier digits.
    const double l1 =
        size > 0 ? std::min(subject.model.l1, 2 * size * subject.total_weight) : subject.model.l1;
    problem.l1.push_back(j == subject.ones_column ? 0 : l1);
    problem.l2.push_back(j == subject.ones_column ? 0 : subject.model.l2);
    problem.squares.push_back(subject.is_redundant[j] ? 0 : 1 / steps[j]);
  }
  if (const auto& factor = subject.scaled.columns.factor(); factor && subject.is_ill_conditioned) {
    problem.whitener = &factor->lower;
    for (const Index j : factor->kept)
      problem.whitened_columns.push_back(std::ranges::find(columns, j) - columns.begin());
  }
  return {std::move(problem), std::move(columns)};
}

}  // namespace cleave::polish
