#pragma once

#include "functions/rounding.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

/// The prox of `amount` |v|_2.
inline void shorten(Span v, double amount) {
  const double length = norm(v);
  rescale(v, length > amount ? (length - amount) / length : 0);
}

/// The projection on the ball of the given radius.
inline void limit_length(Span v, double radius) {
  const double length = norm(v);
  rescale(v, length > radius ? radius / length : 1);
}

inline bool within_length(ConstSpan v, double radius) {
  return negligible(norm(v) - radius, radius);
}

}  // namespace cleave::functions
