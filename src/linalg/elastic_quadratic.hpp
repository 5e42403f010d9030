#pragma once

#include <vector>

#include "kernels/cholesky.hpp"

namespace cleave::linalg {

/// Minimises a dense convex quadratic plus a weighted l1 norm, to the level of rounding.
///
/// Coordinate descent (Friedman, Hastie and Tibshirani, 2010) finds which entries are in use, and
/// an active-set method solves for them. The factor of the last support is kept, so a solve near
/// the one before is cheap. Nothing here is collective.
class ElasticQuadratic {
 public:
  /// A penalty that keeps an entry at 0.
  static constexpr double pinning = 1e300;

  /// Takes the upper triangle of H, which is positive semidefinite.
  ElasticQuadratic(DenseMatrix hessian, std::vector<double> l1);

  /// y += the d that minimises d' H d / 2 - descent.d + sum_j l1_j |y_j + d_j|.
  void minimise(Span y, std::vector<double> descent);

 private:
  /// Sets an entry of y, and keeps the descent up to date.
  void set(Index j, double value, Span y, Span descent) const;
  /// Returns whether any entry changed its sign, or left or reached 0.
  bool sweep_coordinates(Span y, Span descent) const;
  /// Newton's step for the entries in use, as far as their signs hold. Returns whether it was
  /// whole.
  bool step_on_support(Span y, Span descent);
  void factorise(std::vector<Index> support);

  DenseMatrix hessian_;
  std::vector<double> l1_;
  std::vector<Index> support_;
  kernels::Cholesky factor_;
};

}  // namespace cleave::linalg
