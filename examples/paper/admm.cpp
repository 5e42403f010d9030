#include <algorithm>
#include <utility>

#include "rivals.hpp"

namespace paper {
namespace {

/// (B'B + I) y = r, with Jacobi's preconditioner where the operator knows its entries.
class NormalEquations {
 public:
  explicit NormalEquations(const cleave::Operator& b) : b_(b), diagonal_(b.columns(), 1.0) {
    b.multiply_squares(cleave::Side::columns, Vector(b.rows(), 1.0), diagonal_);
  }

  /// Takes at most 20 steps from y, and stops at a relative residual of 1e-5.
  void improve(Vector& y, ConstSpan right_side) const {
    const double goal = 1e-5 * norm(right_side);
    Vector residual = combined(1, right_side, -1, times(y));
    Vector direction(y.size(), 0.0);
    double energy = 1;
    for (int step = 0; step < 20 && norm(residual) > goal; ++step) {
      Vector scaled(y.size());
      std::ranges::transform(residual, diagonal_, scaled.begin(), std::divides());
      const double last_energy = std::exchange(energy, dot(residual, scaled));
      direction = combined(1, scaled, energy / last_energy, direction);
      const Vector image = times(direction);
      const double length = energy / dot(direction, image);
      y = combined(1, y, length, direction);
      residual = combined(1, residual, -length, image);
    }
  }

 private:
  [[nodiscard]] Vector times(Vector y) const {
    b_.adjoint(product(b_, y), y);
    return y;
  }

  const cleave::Operator& b_;
  Vector diagonal_;
};

}  // namespace

Vector admm(const Trial& trial, double rho) {
  const auto& [communicator, f, b, g] = trial.problem;
  const NormalEquations equations(*b);
  Vector y = trial.start;
  Vector z = y;
  Vector b_y = product(*b, y);
  // The multipliers of x = B y and of z = y, over rho.
  Vector u(b->rows(), 0.0);
  Vector v(b->columns(), 0.0);
  for (Index k = 0; k < trial.iterations; ++k) {
    const Vector x = prox(*f, 1 / rho, combined(1, b_y, 1, u));
    z = prox(*g, 1 / rho, combined(1, y, 1, v));
    Vector right_side = combined(1, z, -1, v);
    b->adjoint(combined(1, x, -1, u), right_side);
    equations.improve(y, right_side);
    b_y = product(*b, y);
    u = combined(1, u, 1, combined(1, b_y, -1, x));
    v = combined(1, v, 1, combined(1, y, -1, z));
    trial.watch(z);
  }
  return z;
}

}  // namespace paper
