#include <utility>

#include "rivals.hpp"

namespace paper {

Vector chambolle_pock(const Trial& trial, double tau, double mu) {
  const auto& [communicator, f, b, g] = trial.problem;
  double sigma = 1 / (tau * trial.norm * trial.norm);
  Vector y = trial.start;
  Vector extrapolated = y;
  Vector u(b->rows(), 0.0);
  for (Index k = 0; k < trial.iterations; ++k) {
    u = conjugate_prox(*f, sigma, combined(1, u, sigma, product(*b, extrapolated)));
    Vector next = prox(*g, tau, combined(1, y, -tau, adjoint_product(*b, u)));
    const double theta = 1 / std::sqrt(1 + 2 * mu * tau);
    tau *= theta;
    sigma /= theta;
    extrapolated = combined(1 + theta, next, -theta, y);
    y = std::move(next);
    trial.watch(y);
  }
  return y;
}

Vector chambolle_pock_with_line_search(const Trial& trial, double tau, double mu) {
  constexpr double shrinkage = 0.5;
  constexpr double delta = 0.9;
  const auto& [communicator, f, b, g] = trial.problem;
  double beta = 1 / std::pow(tau * trial.norm, 2);  // sigma / tau
  double theta = 1;
  Vector y = trial.start;
  Vector b_y = product(*b, y);
  Vector u(b->rows(), 0.0);
  Vector bt_u(b->columns(), 0.0);
  for (Index k = 0; k < trial.iterations; ++k) {
    y = prox(*g, tau, combined(1, y, -tau, bt_u));
    const Vector b_last = std::exchange(b_y, product(*b, y));
    const double last_tau = tau;
    const double growth = 1 + mu * tau;
    beta *= growth;
    tau *= std::sqrt((1 + theta) / growth);
    for (;; tau *= shrinkage) {
      theta = tau / last_tau;
      const double sigma = beta * tau;
      Vector next = conjugate_prox(*f, sigma,
                                   combined(1, u, sigma, combined(1 + theta, b_y, -theta, b_last)));
      Vector bt_next = adjoint_product(*b, next);
      if (std::sqrt(beta) * tau * distance(bt_next, bt_u) > delta * distance(next, u)) continue;
      u = std::move(next);
      bt_u = std::move(bt_next);
      break;
    }
    trial.watch(y);
  }
  return y;
}

}  // namespace paper
