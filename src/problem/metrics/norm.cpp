#include "problem/metrics/norm.hpp"

#include <lapack.h>

#include <cmath>
#include <utility>

#include "kernels/scatter.hpp"

namespace cleave {
namespace {

/// The symmetric tridiagonal matrix that Lanczos builds.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;

  [[nodiscard]] double largest_eigenvalue() const {
    Tridiagonal copy = *this;
    const auto order = static_cast<lapack_int>(diagonal.size());
    lapack_int status = 0;
    LAPACK_dsterf(&order, copy.diagonal.data(), copy.beside.data(), &status);
    return copy.diagonal.back();
  }
};

/// out = B' S B y. Returns y' B' S B y.
double apply_normal(const ScaledProblem& scaled, ConstSpan y, Span out) {
  Coupling& b = scaled.form.b;
  double product = 0;
  const auto weigh = [&](Index first, Span rows) {
    product += scaled.rows.precondition(first, rows);
  };
  if (scaled.rows.is_diagonal()) {
    b.sweep(y, weigh, out);
  } else {
    Array<double> rows(scaled.rows.space().size());
    b.multiply(Side::rows, y, rows);
    weigh(0, rows);
    b.multiply(Side::columns, rows, out);
  }
  return scaled.form.communicator().sum(product);
}

}  // namespace

double estimate_norm(const ScaledProblem& scaled, ColumnChoice columns, double accuracy) {
  const Space& space = scaled.columns.space();
  // The Lanczos vectors q are gradients, orthonormal under P, and p = P q.
  Array<double> q(space.size());
  Array<double> p(space.size());
  Array<double> previous(space.size(), 0.0);
  Array<double> next(space.size());
  for (Index j = 0; j < space.size(); ++j) {
    next[j] = (scatter(space.global_index(j)) - 0.4) / std::sqrt(scaled.columns.steps()[j]);
  }

  Tridiagonal lanczos;
  std::vector<double> estimates = {0};
  for (int k = 0; k < 3000; ++k) {
    columns.zero_the_others(next);
    p = next;
    const double beta = std::sqrt(space.communicator().sum(scaled.columns.precondition(0, p)));
    if (!(beta > 1e-14 * estimates.back())) break;
    for (Index j = 0; j < space.size(); ++j) {
      previous[j] = k == 0 ? 0 : q[j];
      q[j] = next[j] / beta;
      p[j] /= beta;
    }
    const double alpha = apply_normal(scaled, p, next);
    add_scaled(-alpha, q, next);
    add_scaled(-beta, previous, next);
    lanczos.diagonal.push_back(alpha);
    if (k > 0) lanczos.beside.push_back(beta);
    estimates.push_back(space.communicator().max(lanczos.largest_eigenvalue()));
    // Compared over the last third of the steps, since the estimate can pause on its way up.
    if (k >= 8 && estimates.back() <= (1 + accuracy) * estimates[2 * k / 3]) break;
  }
  return std::sqrt(estimates.back());
}

double stretch(const ScaledProblem& scaled, ConstSpan y, ConstSpan from) {
  Array<double> direction = combination(y, -1, from);
  ColumnChoice{scaled.form.layout.lead}.zero_the_others(direction);
  const double squared_length = scaled.columns.squared_norm(direction);
  if (!(squared_length > 0)) return 0;
  Array<double> unused(y.size());
  return std::sqrt(apply_normal(scaled, direction, unused) / squared_length);
}

}  // namespace cleave
