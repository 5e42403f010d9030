#pragma once

#include <cmath>
#include <random>

#include "cleave/matrix.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

/// Numbers that are the same in every run, with any standard library.
class Sampler {
 public:
  /// Uniform on [-1, 1).
  double number() { return static_cast<double>(bits_() >> 11) * 0x1p-52 - 1; }

  Numbers point(Index size, double reach = 4) {
    Numbers x(size);
    for (double& entry : x) entry = reach * number();
    return x;
  }

  /// Between 1/20 and 20.
  double step() { return std::pow(20, number()); }

 private:
  std::mt19937_64 bits_{2024};
};

/// a x + b y
inline Numbers mix(double a, ConstSpan x, double b, ConstSpan y) {
  Numbers sum(x.size());
  add_scaled(a, x, sum);
  add_scaled(b, y, sum);
  return sum;
}

inline Numbers scaled(double a, ConstSpan x) { return mix(a, x, 0, x); }

inline Numbers minus(ConstSpan x, ConstSpan y) { return mix(1, x, -1, y); }

inline Numbers prox(const Function& f, Numbers v, double step) {
  f.prox(v, step);
  return v;
}

inline Numbers conjugate_prox(const Function& f, Numbers v, double step) {
  f.conjugate_prox(v, step);
  return v;
}

inline Matrix dense(Index rows, const Numbers& values) {
  return DenseMatrix{rows, std::ssize(values) / rows, {values.begin(), values.end()}};
}

inline Matrix sparse(Index rows, const Numbers& values) {
  SparseMatrix matrix{rows, std::ssize(values) / rows};
  for (Index i = 0; i < rows; ++i) {
    for (int j = 0; j < matrix.columns; ++j) {
      if (values[i * matrix.columns + j] == 0) continue;
      matrix.indices.push_back(j);
      matrix.values.push_back(values[i * matrix.columns + j]);
    }
    matrix.starts.push_back(std::ssize(matrix.values));
  }
  return matrix;
}

}  // namespace cleave::functions
