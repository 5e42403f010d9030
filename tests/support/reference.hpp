#pragma once

#include <gmock/gmock.h>

#include "support/random.hpp"

/// Plain loops, against which the fast ones are checked.
namespace cleave::reference {

inline double dot(ConstSpan x, ConstSpan y) {
  long double total = 0;
  for (std::size_t i = 0; i < x.size(); ++i) total += static_cast<long double>(x[i]) * y[i];
  return static_cast<double>(total);
}

inline Numbers times(const Rows& rows, ConstSpan x) {
  Numbers product;
  for (const Numbers& row : rows) product.push_back(dot(row, x));
  return product;
}

inline Numbers plus(Numbers x, ConstSpan y, double factor = 1) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += factor * y[i];
  return x;
}

inline Rows squared(Rows rows) {
  for (Numbers& row : rows) {
    for (double& value : row) value *= value;
  }
  return rows;
}

/// Entry (j, k) of M' W M.
inline double gram(const Rows& rows, ConstSpan weights, Index j, Index k) {
  double total = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) total += weights[i] * rows[i][j] * rows[i][k];
  return total;
}

inline double squared_length(ConstSpan x) { return dot(x, x); }

/// By power iteration.
inline double squared_spectral_norm(const Rows& rows) {
  const Rows columns = transposed(rows, std::ssize(rows.front()));
  Numbers x = Random(0).normals(std::ssize(columns));
  double length = 1;
  for (int k = 0; k < 1000; ++k) {
    x = times(columns, times(rows, x));
    length = std::sqrt(squared_length(x));
    for (double& value : x) value /= length;
  }
  return length;
}

inline auto near(const Numbers& expected, double tolerance = 1e-11) {
  return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

}  // namespace cleave::reference
