#include "models/regression/check/separation.hpp"

#include <array>
#include <cmath>

namespace cleave::regression {
namespace {

/// Parts below this share of the largest are what is left of the convergence of other columns.
constexpr double slight_part = 1e-3;
/// A margin counts as moving if it does so by this share of its terms.
constexpr double least_move = 1e-3;

/// Collective. How much each column can move a fit, as a share of the most that one can.
std::vector<double> shares_in(const GivenProblem& problem, const Coefficients& direction) {
  std::vector<double> parts = problem.gather(problem.view().model.given.largest_cells);
  for (std::size_t j = 0; j < parts.size(); ++j) parts[j] *= std::abs(direction[j].high);
  const double largest = problem.communicator().max(largest_size(parts));
  for (double& part : parts) part /= largest;
  return parts;
}

/// Collective. The columns whose share is not slight, the largest first, as Findings counts them.
std::vector<Index> columns_by_share(const GivenProblem& problem,
                                    const std::vector<double>& shares) {
  struct Part {
    double share;
    Index column;
  };
  std::vector<Part> parts;
  for (Index j = problem.counted().begin; j < problem.counted().end; ++j) {
    if (!(shares[j] >= slight_part)) continue;
    if (j < problem.feature_count()) parts.push_back({shares[j], j});
    if (j >= problem.first_indicator())
      parts.push_back(
          {shares[j], problem.view().columns().global_index(j) - (problem.has_ones() ? 1 : 0)});
  }
  parts = problem.communicator().concatenate<Part>(parts);
  std::ranges::sort(parts, {},
                    [](const Part& part) { return std::pair(-part.share, part.column); });
  std::vector<Index> columns(parts.size());
  std::ranges::transform(parts, columns.begin(), &Part::column);
  return columns;
}

/// Collective. Zeroes the shares of the levels that have a row which stays. They only make up for
/// others.
void drop_idle_levels(const GivenProblem& problem, ConstSpan stays, std::vector<double>& shares) {
  const operators::FactorCodes& factors = *problem.factors();
  std::vector<double> staying(factors.columns(), 0.0);
  operators::FactorProducts(factors, {}, staying).add_adjoint(0, stays);
  problem.communicator().sum_each(Span(staying).first(factors.shared_columns()));
  for (Index j = 0; j < factors.columns(); ++j) {
    if (staying[j] > 0) shares[problem.first_indicator() + j] = 0;
  }
}

}  // namespace

std::vector<Index> leading_features(const GivenProblem& problem, const Coefficients& y) {
  return columns_by_share(problem, shares_in(problem, y));
}

std::vector<Index> separating_features(const GivenProblem& problem, Coefficients direction) {
  const std::vector<double> shares = shares_in(problem, direction);
  for (std::size_t j = 0; j < shares.size(); ++j) {
    if (shares[j] < slight_part) direction[j] = {};
  }
  const kernels::PreciseSums moves = problem.multiply(direction);
  std::array<Index, 2> counts = {0, 0};  // Of the margins that rise, and that fall.
  Array<double> stays(problem.rows());
  for (Index i = 0; i < problem.rows(); ++i) {
    const double rise = problem.sign(i) * moves.high[i];
    stays[i] = std::abs(rise) > least_move * moves.terms[i] ? 0 : 1;
    if (stays[i] == 0) ++counts[rise > 0 ? 0 : 1];
  }
  problem.communicator().sum_each(counts);
  if (counts[0] == 0 || counts[1] > 0) return {};
  if (problem.factors() == nullptr) return columns_by_share(problem, shares);
  std::vector<double> of_moving = shares;
  drop_idle_levels(problem, stays, of_moving);
  const std::vector<Index> columns = columns_by_share(problem, of_moving);
  // A factor's first level has no column to name.
  return columns.empty() ? columns_by_share(problem, shares) : columns;
}

}  // namespace cleave::regression
