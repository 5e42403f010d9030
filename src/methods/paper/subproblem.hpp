#pragma once

#include <memory>

#include "problem/scaled_problem.hpp"

namespace cleave {

/// PADMM's subproblem (3.2) for the leading block, in terms of the move d from x-hat:
///
///     minimise f(x-hat + d) - descent.d + d' (rho K + L) d / 2,  where K = A' S A,
///
/// and L is the Lipschitz constant of the block's smooth part. Nothing here is collective.
class Subproblem {
 public:
  /// `weights` is the diagonal of S on the rows that this rank reaches.
  Subproblem(const ScaledProblem& scaled, Array<double> weights);
  virtual ~Subproblem() = default;

  /// x holds x-hat, and receives the solution.
  virtual void solve(ConstSpan descent, double rho, Span x) = 0;
  /// What one solve leaves for the next: a number for each variable, or none.
  [[nodiscard]] virtual Span memory() { return {}; }

 protected:
  /// out = (rho K + L) d
  void multiply(double rho, ConstSpan d, Span out) const;

  const ScaledProblem& scaled_;
  Range lead_;
  double lipschitz_;

 private:
  Array<double> weights_;
};

/// One prox if K is a multiple of the identity; conjugate gradients if f is quadratic; and
/// otherwise accelerated proximal gradient steps, which start from the last move.
[[nodiscard]] std::unique_ptr<Subproblem> make_subproblem(const ScaledProblem& scaled,
                                                          const Array<double>& weights);

[[nodiscard]] std::unique_ptr<Subproblem> make_quadratic_subproblem(const ScaledProblem& scaled,
                                                                    const Array<double>& weights);
[[nodiscard]] std::unique_ptr<Subproblem> make_iterative_subproblem(const ScaledProblem& scaled,
                                                                    const Array<double>& weights);

}  // namespace cleave
