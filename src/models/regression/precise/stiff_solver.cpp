#include "models/regression/precise/stiff_solver.hpp"

#include <cmath>

#include "kernels/entries.hpp"
#include "kernels/gram.hpp"
#include "kernels/scatter.hpp"

namespace cleave::regression {
namespace {

/// With all pivots above this share of their diagonal entries, a solve has five digits or more.
constexpr double least_sound_pivot = 1e-9;

}  // namespace

DenseMatrix StiffSolver::form(ConstSpan row_weights, ConstSpan column_weights) const {
  const Index order = problem_.columns();
  std::vector<double> sums(problem_.has_ones() ? order : 0, 0.0);
  DenseMatrix h = kernels::gram(problem_.features(), row_weights, order, sums);
  if (problem_.has_ones()) {
    sums.back() = sum(row_weights);
    for (Index j = 0; j < order; ++j) h.row(j).back() = sums[j];
  }
  problem_.communicator().sum_to_root(h.values);
  for (Index j = 0; j < order; ++j) h.row(j)[j] = in_use_[j] ? h.row(j)[j] + column_weights[j] : 0;
  return h;
}

bool StiffSolver::factor(ConstSpan row_weights, ConstSpan column_weights) {
  const Communicator& communicator = problem_.communicator();
  DenseMatrix h = form(row_weights, column_weights);
  diagonal_.resize(h.rows);
  for (Index j = 0; j < h.rows; ++j) diagonal_[j] = h.row(j)[j];
  rotations_.reset();
  bool is_sound = true;
  if (communicator.is_root()) {
    cholesky_ = kernels::Cholesky::pivoted(std::move(h), least_sound_pivot);
    is_sound = std::ssize(cholesky_.kept) ==
               std::ranges::count_if(diagonal_, [](double entry) { return entry > 0; });
  }
  communicator.broadcast(is_sound);
  if (is_sound) return true;

  const auto is_positive = [](double weight) { return weight > 0; };
  const Index rows = communicator.sum<Index>(std::ranges::count_if(row_weights, is_positive)) +
                     std::ranges::count_if(column_weights, is_positive);
  if (communicator.any(static_cast<double>(rows) * square(problem_.columns()) > rotation_limit_))
    return false;
  communicator.broadcast_sequence(diagonal_);
  rotate_rows(row_weights, column_weights, diagonal_);
  return true;
}

void StiffSolver::rotate_rows(ConstSpan row_weights, ConstSpan column_weights, ConstSpan diagonal) {
  const Index order = problem_.columns();
  linalg::GivensFactor& own = rotations_.emplace(diagonal);
  std::vector<double> row(order);
  for (Index j = 0; problem_.communicator().is_root() && j < order; ++j) {
    std::ranges::fill(row, 0);
    row[j] = in_use_[j] ? 1 : 0;
    own.add_row(column_weights[j], row);
  }
  for (Index i = 0; i < problem_.rows(); ++i) {
    if (row_weights[i] == 0) continue;
    std::ranges::fill(row, 0);
    kernels::for_each_in_row(problem_.features(), i,
                             [&](Index j, double cell) { row[j] = in_use_[j] ? cell : 0; });
    if (problem_.has_ones()) row.back() = in_use_.back() ? 1 : 0;
    own.add_row(row_weights[i], row);
  }
  linalg::GivensFactor merged(diagonal);
  problem_.communicator().merge_to_root(own.numbers(), [&](ConstSpan from, Span into) {
    std::ranges::copy(into, merged.numbers().begin());
    merged.merge(from);
    std::ranges::copy(merged.numbers(), into.begin());
  });
}

StiffSolver::Solution StiffSolver::solve(const kernels::PreciseSums& e) const {
  const Communicator& communicator = problem_.communicator();
  Solution solution;
  if (communicator.is_root()) solution = rotations_ ? solve_by_rotations(e) : solve_by_cholesky(e);
  solution.x.push_back({solution.squared_length});
  communicator.broadcast_sequence(solution.x);
  solution.squared_length = solution.x.back().high;
  solution.x.pop_back();
  return solution;
}

StiffSolver::Solution StiffSolver::solve_by_cholesky(const kernels::PreciseSums& e) const {
  std::vector<double> whitened = cholesky_.forward(e.high);
  Solution solution{.squared_length = dot(whitened, whitened)};
  std::vector<double> x(e.high.size());
  cholesky_.backward(std::move(whitened), x);
  for (const double value : x) solution.x.push_back({value});
  return solution;
}

StiffSolver::Solution StiffSolver::solve_by_rotations(const kernels::PreciseSums& e) const {
  const linalg::GivensFactor& factor = *rotations_;  // NOLINT(bugprone-unchecked-optional-access)
  Solution solution;
  for (Index j = 0; j < problem_.columns(); ++j)
    solution.x.push_back(in_use_[j] ? e[j] : DoubleDouble{});
  factor.forward(solution.x);
  for (Index j = 0; j < problem_.columns(); ++j) {
    const double part = std::abs(solution.x[j].high);
    if (factor.pivot(j) == 0) {
      solution.x[j] = {};
      continue;
    }
    solution.squared_length += part / factor.pivot(j) * part;
  }
  factor.backward(solution.x);
  return solution;
}

std::optional<Coefficients> StiffSolver::blind_direction() const {
  Coefficients z;
  for (Index j = 0; problem_.communicator().is_root() && rotations_ && j < problem_.columns();
       ++j) {
    if (!(diagonal_[j] > 0) || rotations_->pivot(j) > 0) continue;
    z.resize(problem_.columns());
    z[j] = {(1 + scatter(j)) / std::sqrt(diagonal_[j])};
  }
  if (rotations_ && !z.empty()) rotations_->backward(z);
  problem_.communicator().broadcast_sequence(z);
  return z.empty() ? std::nullopt : std::optional(z);
}

}  // namespace cleave::regression
