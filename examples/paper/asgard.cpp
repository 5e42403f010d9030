#include "rivals.hpp"

namespace paper {
namespace {

/// The root in (0, tau) of t^3 + t^2 + tau^2 t - tau^2. Newton's method falls to it from tau.
double next_tau(double tau) {
  const double square = tau * tau;
  double t = tau;
  for (int step = 0; step < 8; ++step)
    t -= (((t + 1) * t + square) * t - square) / ((3 * t + 2) * t + square);
  return t;
}

}  // namespace

Vector asgard(const Trial& trial, double first_beta, Index period) {
  const auto& [communicator, f, b, g] = trial.problem;
  double beta = first_beta;
  double tau = 1;
  Vector y = trial.start;
  Vector tilde = y;
  Vector centre(b->rows(), 0.0);
  for (Index k = 1; k <= trial.iterations; ++k) {
    const Vector hat = combined(1 - tau, y, tau, tilde);
    // The gradient of f, smoothed by beta |u - centre|^2 / 2 in its conjugate.
    Vector u = conjugate_prox(*f, 1 / beta, combined(1, centre, 1 / beta, product(*b, hat)));
    const double step = beta / (trial.norm * trial.norm);
    y = prox(*g, step, combined(1, hat, -step, adjoint_product(*b, u)));
    trial.watch(y);
    if (k % period == 0) {
      centre = std::move(u);
      tilde = y;
      beta = first_beta;
      tau = 1;
    } else {
      tilde = combined(1, tilde, 1 / tau, combined(1, y, -1, hat));
      tau = next_tau(tau);
      beta /= 1 + tau;
    }
  }
  return y;
}

}  // namespace paper
