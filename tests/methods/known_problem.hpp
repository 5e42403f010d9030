#pragma once

#include "engine/problems.hpp"

namespace cleave {

using reference::squared_length;
using reference::squared_spectral_norm;

/// A block whose solution z and multiplier are chosen first. Its function, l1 |z|_1 + mu |z|^2 / 2
/// + q.z, then gets the q that puts A' lambda in its subdifferential.
struct KnownBlock {
  KnownBlock(Rows matrix, const Numbers& lambda, double l1_weight, double modulus, Random& random)
      : a(std::move(matrix)),
        l1(l1_weight),
        mu(modulus),
        z(random.normals(std::ssize(a.front()))),
        q(reference::times(transposed(a, std::ssize(z)), lambda)) {
    for (std::size_t j = 0; j < z.size(); ++j) {
      if (j % 3 == 1) z[j] = 0;
      q[j] -= mu * z[j] + l1 * (z[j] == 0 ? random.uniform(-1, 1) : std::copysign(1, z[j]));
    }
  }

  [[nodiscard]] double value(ConstSpan at) const {
    double total = reference::dot(q, at) + mu * squared_length(at) / 2;
    for (const double x : at) total += l1 * std::abs(x);
    return total;
  }
  [[nodiscard]] FunctionPtr function() const {
    return functions::add_linear(functions::elastic_net(l1, mu), q);
  }
  /// |A|^2 |z|^2, the block's term in the theorems for a start at 0.
  [[nodiscard]] double distance() const { return squared_spectral_norm(a) * squared_length(z); }

  Rows a;
  double l1;
  double mu;
  Numbers z;
  Numbers q;
};

}  // namespace cleave
