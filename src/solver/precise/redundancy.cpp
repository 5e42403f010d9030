#include "solver/precise/redundancy.hpp"

#include <cmath>

#include "kernels/scatter.hpp"

namespace cleave::precise {
namespace {

/// For a direction from the metric, which has 16 digits less what its conditioning takes.
constexpr Resolution metric_resolution = {.least_part = 1e-7, .largest_remainder = 1e-12};

bool is_in_question(const Subject& subject, Index j) {
  return subject.is_redundant[subject.columns().global_index(j)] &&
         subject.model.given.largest_cells[j] > 0;
}

/// Collective. A random combination of the columns in question, less its fit by the others.
Array<double> vanishing_combination(const Subject& subject) {
  constexpr int refinements = 3;
  const Space& space = subject.columns();
  Array<double> z(space.size(), 0.0);
  for (Index j = 0; j < space.size(); ++j) {
    if (is_in_question(subject, j))
      z[j] = (1 + scatter(space.global_index(j))) / subject.model.given.largest_cells[j];
  }
  const auto weigh = [&](Index first, Span fits) {
    for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= subject.weights[first + i];
  };
  Array<double> correction(space.size());
  for (int round = 0; round < refinements; ++round) {
    subject.form.b.sweep(z, weigh, correction);
    subject.scaled.columns.precondition(0, correction);
    add_scaled(-1, correction, z);
  }
  return z;
}

}  // namespace

bool has_redundant_columns(const Subject& subject) {
  if (subject.scaled.columns.is_diagonal() ||
      std::ranges::find(subject.is_redundant, true) == subject.is_redundant.end())
    return false;
  bool found = false;
  for (Index j = 0; j < subject.columns().size(); ++j) found = found || is_in_question(subject, j);
  return subject.communicator().any(found);
}

Moved moved_by(const GivenProblem& problem, Coefficients z, Resolution resolution) {
  const kernels::PreciseSums whole = problem.multiply(z);
  // In a row where all the true parts are 0, the rounding of the others would be all that there is.
  std::vector<double> parts = problem.gather(problem.subject().model.given.largest_cells);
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
  const Subject& subject = problem.subject();
  // A penalty tells apart even columns that are equal.
  if (subject.model.is_penalised()) return false;
  const Coefficients z = problem.direction_from_engine(vanishing_combination(subject));
  return subject.communicator().all(moved_by(problem, z, metric_resolution).rows.empty());
}

}  // namespace cleave::precise
