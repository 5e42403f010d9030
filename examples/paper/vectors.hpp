#pragma once

#include <cleave/cleave.hpp>
#include <cmath>
#include <numeric>

namespace paper {

using cleave::ConstSpan;
using cleave::Index;
using Vector = cleave::Array<double>;

[[nodiscard]] inline double dot(ConstSpan x, ConstSpan y) {
  return std::transform_reduce(x.begin(), x.end(), y.begin(), 0.0);
}

[[nodiscard]] inline double norm(ConstSpan x) { return std::sqrt(dot(x, x)); }

/// a x + b y
[[nodiscard]] inline Vector combined(double a, ConstSpan x, double b, ConstSpan y) {
  Vector sum(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) sum[j] = a * x[j] + b * y[j];
  return sum;
}

[[nodiscard]] inline double distance(ConstSpan x, ConstSpan y) {
  return norm(combined(1, x, -1, y));
}

/// B y
[[nodiscard]] inline Vector product(const cleave::Operator& b, ConstSpan y) {
  Vector result(b.rows(), 0.0);
  b.apply(y, result);
  return result;
}

/// B' u
[[nodiscard]] inline Vector adjoint_product(const cleave::Operator& b, ConstSpan u) {
  Vector result(b.columns(), 0.0);
  b.adjoint(u, result);
  return result;
}

[[nodiscard]] inline Vector prox(const cleave::Function& f, double step, Vector v) {
  f.prox(v, step);
  return v;
}

[[nodiscard]] inline Vector conjugate_prox(const cleave::Function& f, double step, Vector v) {
  f.conjugate_prox(v, step);
  return v;
}

}  // namespace paper
