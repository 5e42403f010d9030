#include "linalg/elastic_quadratic.hpp"

#include <cmath>
#include <utility>

#include "kernels/gram.hpp"
#include "kernels/spans.hpp"

namespace cleave::linalg {
namespace {

/// Each solve drops an entry or is the last on its support. This many bound the time if they cycle.
constexpr int support_solve_limit = 100;
/// A factorisation of order p costs about p / 6 sweeps. So while the support changes, sweeps go on
/// for a part of that, and a few in any case.
constexpr Index least_sweeps = 3;
constexpr Index entries_per_sweep = 20;
/// A descent within this share of the penalty is rounding, and would only let equal columns trade
/// places.
constexpr double entry_margin = 1e-13;
/// Added to the diagonal, as a share of it, and just above the factor's rounding. Along dependent
/// columns the step is then long, and ends where one of them reaches 0.
constexpr double support_ridge = 1e-13;

}  // namespace

ElasticQuadratic::ElasticQuadratic(DenseMatrix hessian, std::vector<double> l1)
    : hessian_(std::move(hessian)), l1_(std::move(l1)) {
  kernels::mirror(hessian_, kernels::Triangle::upper);
}

void ElasticQuadratic::minimise(Span y, std::vector<double> descent) {
  const bool has_kinks = std::ranges::any_of(l1_, [](double l1) { return l1 > 0 && l1 < pinning; });
  bool is_solved = false;
  for (int solves = 0; solves < support_solve_limit;) {
    if (has_kinks) {
      const Index sweep_limit = least_sweeps + hessian_.rows / entries_per_sweep;
      int sweeps = 0;
      while (sweep_coordinates(y, descent) && ++sweeps < sweep_limit) continue;
      if (is_solved && sweeps == 0) return;
    }
    is_solved = false;
    while (!is_solved && solves++ < support_solve_limit) is_solved = step_on_support(y, descent);
    if (!has_kinks) return;
  }
}

void ElasticQuadratic::set(Index j, double value, Span y, Span descent) const {
  if (value != y[j]) add_scaled(y[j] - value, hessian_.row(j), descent);
  y[j] = value;
}

bool ElasticQuadratic::sweep_coordinates(Span y, Span descent) const {
  bool has_changed = false;
  for (Index j = 0; j < hessian_.rows; ++j) {
    const double curvature = hessian_.row(j)[j];
    const bool stays_out = y[j] == 0 && std::abs(descent[j]) <= l1_[j] * (1 + entry_margin);
    if (stays_out || !(curvature > 0)) continue;
    const double value = soft_threshold(curvature * y[j] + descent[j], l1_[j]) / curvature;
    has_changed = has_changed || (l1_[j] > 0 && !(value * y[j] > 0));
    set(j, value, y, descent);
  }
  return has_changed;
}

void ElasticQuadratic::factorise(std::vector<Index> support) {
  if (support == support_) return;
  support_ = std::move(support);
  const Index order = std::ssize(support_);
  DenseMatrix part{order, order, Array<double>(order * order)};
  for (Index i = 0; i < order; ++i) {
    std::ranges::copy(picked(hessian_.row(support_[i]), support_), part.row(i).begin());
    part.row(i)[i] *= 1 + support_ridge;
  }
  factor_ = kernels::Cholesky::pivoted(std::move(part), 0);
}

bool ElasticQuadratic::step_on_support(Span y, Span descent) {
  std::vector<Index> support;
  std::vector<double> step;
  for (Index j = 0; j < hessian_.rows; ++j) {
    if (y[j] == 0 && l1_[j] > 0) continue;
    support.push_back(j);
    step.push_back(descent[j] - std::copysign(l1_[j], y[j]));
  }
  // H step = descent - l1 sign(y), on the support
  factorise(std::move(support));
  factor_.solve(step);

  const auto length_to_zero = [&](std::size_t k) {
    const Index j = support_[k];
    return l1_[j] > 0 && y[j] * step[k] < 0 ? -y[j] / step[k] : infinity;
  };
  double length = 1;
  for (std::size_t k = 0; k < step.size(); ++k) length = std::min(length, length_to_zero(k));
  for (std::size_t k = 0; k < step.size(); ++k) {
    const Index j = support_[k];
    set(j, length_to_zero(k) <= length ? 0 : y[j] + length * step[k], y, descent);
  }
  return length == 1;
}

}  // namespace cleave::linalg
