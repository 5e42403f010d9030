#include "models/regression/finish/working_set.hpp"

#include <cmath>
#include <utility>

#include "kernels/select.hpp"
#include "parallel/redistribute.hpp"

namespace cleave::regression {
namespace {

/// Collective. The working rows of this rank, in the working features.
std::shared_ptr<const Matrix> extract_features(const RegressionView& view,
                                               const std::vector<Index>& rows,
                                               const std::vector<Index>& own_features) {
  const Communicator& communicator = view.communicator();
  const operators::Stored& features = view.model.design->features();
  if (view.is_split_by_rows()) {
    if (std::ssize(rows) == features.rows() && std::ssize(own_features) == features.columns()) {
      return features.shared_lines();
    }
    return std::make_shared<Matrix>(kernels::submatrix(features.lines(), rows, own_features));
  }
  const Index first_row =
      Partition::of_sizes(communicator, view.model.own_rows).part(communicator.rank()).begin;
  std::vector<Index> global_rows = rows;
  for (Index& row : global_rows) row += first_row;
  Matrix by_columns = kernels::submatrix(features.lines(), own_features,
                                         communicator.concatenate<Index>(global_rows));
  return std::make_shared<Matrix>(
      redistribute(communicator, transpose(communicator, std::move(by_columns)),
                   Partition::of_sizes(communicator, std::ssize(rows))));
}

void add_slopes(const RegressionView& view, Index row, WorkingProblem& problem) {
  problem.lowest.push_back(view.slope(row, -1));
  problem.highest.push_back(view.slope(row, 1));
  problem.total_weight += view.weights[row];
}

void add_row(const RegressionView& view, Index row, WorkingProblem& problem) {
  problem.target.push_back(view.c[row]);
  add_slopes(view, row, problem);
}

void add_column(const RegressionView& view, double squares, bool has_penalty,
                WorkingProblem& problem) {
  const double size = problem.sizes.emplace_back(std::sqrt(squares / view.total_weight));
  // Past the largest possible B' lambda a penalty changes nothing, but costs its multiplier digits.
  const double l1 =
      size > 0 ? std::min(view.model.l1, 2 * size * view.total_weight) : view.model.l1;
  problem.l1.push_back(has_penalty ? l1 : 0);
  problem.l2.push_back(has_penalty ? view.model.l2 : 0);
}

void set_rows(const RegressionView& view, const ResidualScan& scan, const std::vector<Index>& rows,
              WorkingProblem& problem) {
  Array<double> slopes;
  for (const Index row : rows) {
    add_row(view, row, problem);
    slopes.push_back(-view.slope(row, scan.residuals()[row]));
  }
  // The scan's B' lambda is that of all rows, so the working ones come off it.
  const Communicator& communicator = view.communicator();
  const bool has_all = communicator.sum(std::ssize(rows)) == view.total_rows;
  if (has_all || !communicator.is_root()) std::ranges::fill(problem.bt_lambda, 0);
  if (has_all) return;
  problem.leaves_rows_out = true;
  problem.design.adjoint(slopes, problem.bt_lambda);
  communicator.sum_each(problem.bt_lambda);
}

}  // namespace

std::vector<Index> own_features_among(const RegressionView& view,
                                      const std::vector<Index>& columns) {
  std::vector<Index> own;
  for (Index j = 0; view.model.is_feature(j); ++j) {
    if (std::ranges::binary_search(columns, view.columns().global_index(j))) own.push_back(j);
  }
  return own;
}

std::vector<Index> with_ones_last(const RegressionView& view, std::vector<Index> columns) {
  if (std::erase(columns, view.ones_column) > 0) columns.push_back(view.ones_column);
  return columns;
}

operators::Design design_on(const RegressionView& view, const WorkingSet& set) {
  const Space& space = view.columns();
  const std::vector<Index> columns = with_ones_last(view, set.columns);
  const bool has_ones = std::ranges::binary_search(set.columns, view.ones_column);
  std::vector<double> means = picked(space.gather(view.model.design->offsets()), columns);
  means.resize(means.size() - (has_ones ? 1 : 0));
  for (double& mean : means) mean = -mean;
  const operators::Stored features(
      extract_features(view, set.rows, own_features_among(view, set.columns)), Side::rows);
  return {features, means, has_ones};
}

WorkingProblem whole_problem(const RegressionView& view, const WholeSolver& whole) {
  WorkingProblem problem{.design = *view.model.design,
                         .whole_target = view.c,
                         .bt_lambda = std::vector<double>(view.columns().size(), 0.0),
                         .squares = whole.squares(),
                         .spread = view.model.spread};
  for (Array<double>* values : {&problem.lowest, &problem.highest})
    values->reserve(view.model.own_rows);
  for (Index i = 0; i < view.model.own_rows; ++i) add_slopes(view, i, problem);
  for (Index j = 0; j < view.columns().size(); ++j)
    add_column(view, view.model.squares[j], view.model.has_penalty(j), problem);
  return problem;
}

Extract extract(const RegressionView& view, const ResidualScan& scan, const WorkingSet& set) {
  const Space& space = view.columns();
  std::vector<Index> columns = with_ones_last(view, set.columns);
  WorkingProblem problem{.design = design_on(view, set),
                         .bt_lambda = picked(space.gather(scan.bt_lambda()), columns),
                         .spread = view.model.spread};
  set_rows(view, scan, set.rows, problem);

  const std::vector<double> squares = space.gather(view.model.squares);
  const std::vector<double> steps = space.gather(view.scaled.columns.steps());
  for (const Index j : columns) {
    add_column(view, squares[j], j != view.ones_column, problem);
    problem.squares.push_back(view.is_redundant[j] ? 0 : 1 / steps[j]);
  }
  if (const auto& factor = view.scaled.columns.factor(); factor && view.is_ill_conditioned) {
    problem.whitener = {&factor->lower};
    for (const Index j : factor->kept)
      problem.whitener->columns.push_back(std::ranges::find(columns, j) - columns.begin());
  }
  return {std::move(problem), std::move(columns)};
}

}  // namespace cleave::regression
