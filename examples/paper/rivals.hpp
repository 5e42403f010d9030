#pragma once

#include <functional>

#include "vectors.hpp"

// The methods that the paper compares with, for minimise f(B y) + g(y) on one rank. Each returns
// its last iterate.
namespace paper {

struct Trial {
  cleave::Composite problem;
  double norm;  ///< |B|, or a little more.
  Vector start;
  Index iterations;
  /// Sees every iterate.
  std::function<void(ConstSpan y)> watch = [](ConstSpan /*y*/) {};

  [[nodiscard]] double objective(ConstSpan y) const {
    return problem.f->value(product(*problem.b, y)) + problem.g->value(y);
  }
};

/// Chambolle and Pock (2011), with sigma = 1 / (tau |B|^2). It is accelerated if g is said to be
/// strongly convex with a modulus mu above 0.
[[nodiscard]] Vector chambolle_pock(const Trial& trial, double tau, double mu = 0);

/// The same with the line search of Malitsky and Pock (2018).
[[nodiscard]] Vector chambolle_pock_with_line_search(const Trial& trial, double tau, double mu = 0);

/// ADMM on x = B y and z = y, whose linear system is solved by preconditioned conjugate gradients.
[[nodiscard]] Vector admm(const Trial& trial, double rho);

/// Tran-Dinh, Fercoq and Cevher (2018). It restarts after every `period` iterations.
[[nodiscard]] Vector asgard(const Trial& trial, double first_beta, Index period);

}  // namespace paper
