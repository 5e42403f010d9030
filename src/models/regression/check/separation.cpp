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
  const double largest = std::ranges::max(parts);
  for (double& part : parts) part /= largest;
  return parts;
}

}  // namespace

std::vector<Index> leading_features(const GivenProblem& problem, const Coefficients& y) {
  const std::vector<double> shares = shares_in(problem, y);
  std::vector<Index> features;
  for (Index j = 0; j < problem.feature_count(); ++j) {
    if (shares[j] >= slight_part) features.push_back(j);
  }
  std::ranges::sort(features, {}, [&](Index j) { return std::pair(-shares[j], j); });
  return features;
}

std::vector<Index> separating_features(const GivenProblem& problem, Coefficients direction) {
  const std::vector<double> shares = shares_in(problem, direction);
  for (std::size_t j = 0; j < shares.size(); ++j) {
    if (shares[j] < slight_part) direction[j] = {};
  }
  const kernels::PreciseSums moves = problem.multiply(direction);
  std::array<Index, 2> counts = {0, 0};  // Of the margins that rise, and that fall.
  for (Index i = 0; i < problem.rows(); ++i) {
    const double rise = problem.sign(i) * moves.high[i];
    if (std::abs(rise) > least_move * moves.terms[i]) ++counts[rise > 0 ? 0 : 1];
  }
  problem.communicator().sum_each(counts);
  std::vector<Index> features = leading_features(problem, direction);
  if (counts[0] == 0 || counts[1] > 0) features.clear();
  return features;
}

}  // namespace cleave::regression
