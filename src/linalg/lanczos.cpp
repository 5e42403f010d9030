#include "linalg/lanczos.hpp"

#include <lapack.h>

#include <cmath>
#include <utility>
#include <vector>

#include "kernels/spans.hpp"

namespace cleave::linalg {
namespace {

/// Ten digits of a crowded spectrum take about as many steps as it has values.
constexpr int lanczos_step_limit = 3000;
/// The first estimates can agree by chance.
constexpr int least_lanczos_steps = 8;
/// A new vector that is this much shorter than the estimate is rounding: the space is exhausted.
constexpr double breakdown = 1e-14;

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

}  // namespace

double Lanczos::largest_eigenvalue(const Communicator& communicator, Array<double> start,
                                   double accuracy) const {
  // The vectors q are orthonormal under P, and p = P q.
  Array<double> next = std::move(start);
  Array<double> q(next.size());
  Array<double> p(next.size());
  Array<double> previous(next.size());
  Tridiagonal matrix;
  std::vector<double> estimates = {0};
  for (int k = 0; k < lanczos_step_limit; ++k) {
    const double beta = std::sqrt(precondition(next, p));
    if (!(beta > breakdown * estimates.back())) break;
    for (std::size_t j = 0; j < q.size(); ++j) {
      previous[j] = k == 0 ? 0 : q[j];
      q[j] = next[j] / beta;
      p[j] /= beta;
    }
    // next = H p - alpha q - beta previous
    const double alpha = multiply(p, next);
    add_scaled(-alpha, q, next);
    add_scaled(-beta, previous, next);
    matrix.diagonal.push_back(alpha);
    if (k > 0) matrix.beside.push_back(beta);
    estimates.push_back(communicator.max(matrix.largest_eigenvalue()));
    // Compared over the last third of the steps, since the estimate can pause on its way up.
    if (k >= least_lanczos_steps && estimates.back() <= (1 + accuracy) * estimates[2 * k / 3])
      break;
  }
  return estimates.back();
}

}  // namespace cleave::linalg
