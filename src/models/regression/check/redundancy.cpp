#include "models/regression/check/redundancy.hpp"

#include <cmath>

#include "kernels/scatter.hpp"

namespace cleave::regression {
namespace {

/// For a direction from the metric, which has 16 digits less what its conditioning takes.
constexpr Resolution metric_resolution = {.least_part = 1e-7, .largest_remainder = 1e-12};

bool is_in_question(const RegressionView& view, Index j) {
  return view.is_redundant[view.columns().global_index(j)] && view.model.given.largest_cells[j] > 0;
}

/// Collective. A random combination of the columns in question, less its fit by the others.
Array<double> vanishing_combination(const RegressionView& view) {
  constexpr int refinements = 3;
  const Space& space = view.columns();
  Array<double> z(space.size(), 0.0);
  for (Index j = 0; j < space.size(); ++j) {
    if (is_in_question(view, j))
      z[j] = (1 + scatter(space.global_index(j))) / view.model.given.largest_cells[j];
  }
  const auto weigh = [&](Index first, Span fits) {
    for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= view.weights[first + i];
  };
  Array<double> correction(space.size());
  for (int round = 0; round < refinements; ++round) {
    view.form.b.sweep(z, weigh, correction);
    view.scaled.columns.precondition(0, correction);
    add_scaled(-1, correction, z);
  }
  return z;
}

}  // namespace

bool has_redundant_columns(const RegressionView& view) {
  if (!view.scaled.columns.factor() ||
      std::ranges::find(view.is_redundant, true) == view.is_redundant.end())
    return false;
  bool found = false;
  for (Index j = 0; j < view.columns().size(); ++j) found = found || is_in_question(view, j);
  return view.communicator().any(found);
}

Moved moved_by(const GivenProblem& problem, Coefficients z, Resolution resolution) {
  const kernels::PreciseSums whole = problem.multiply(z);
  // In a row where all the true parts are 0, the rounding of the others would be all that there is.
  std::vector<double> parts = problem.gather(problem.view().model.given.largest_cells);
  for (std::size_t j = 0; j < z.size(); ++j) parts[j] *= std::abs(z[j].high);
  const double largest = std::ranges::max(parts);
  Moved moved;
  for (Index j = 0; j < std::ssize(z); ++j) {
    if (parts[j] < resolution.least_part * largest) z[j] = {};
    if (z[j].high != 0) moved.columns.push_back(j);
  }
  const kernels::PreciseSums cleaned = problem.multiply(z);
  const auto moves = [&](const kernels::PreciseSums& sums, Index row) {
    return !(std::abs(sums.high[row]) <= resolution.largest_remainder * sums.terms[row]);
  };
  for (Index i = 0; i < problem.rows(); ++i) {
    if (moves(whole, i) && moves(cleaned, i)) moved.rows.push_back(i);
  }
  return moved;
}

bool is_redundant_in_every_row(const GivenProblem& problem) {
  const RegressionView& view = problem.view();
  // A penalty tells apart even columns that are equal.
  if (view.model.is_penalised()) return false;
  const Coefficients z = problem.direction_from_engine(vanishing_combination(view));
  return view.communicator().all(moved_by(problem, z, metric_resolution).rows.empty());
}

}  // namespace cleave::regression
