#pragma once

#include <deque>
#include <functional>

#include "cleave/array.hpp"
#include "cleave/types.hpp"

namespace cleave::kernels {

/// The inverse Hessian of limited-memory BFGS.
class InverseHessian {
 public:
  using Dot = std::function<double(ConstSpan, ConstSpan)>;
  /// Multiplies, in place, by the inverse Hessian that the pairs correct.
  using Guess = std::function<void(Span)>;

  /// If `dot` is collective, so is every call.
  explicit InverseHessian(Dot dot) : dot_(std::move(dot)) {}

  void forget() { pairs_.clear(); }
  /// Notes that the descent fell by `fall` over the move.
  void learn(Array<double> move, Array<double> fall);
  [[nodiscard]] Array<double> step(Array<double> descent, const Guess& guess) const;

 private:
  struct Pair {
    Array<double> move;
    Array<double> fall;
    double product;
  };
  Dot dot_;
  std::deque<Pair> pairs_;
};

/// A smooth, strongly convex function of one rank, and how far to minimise it.
struct SmoothGoal {
  /// Returns the value at x, and sets minus the gradient.
  std::function<double(ConstSpan x, Span descent)> evaluate;
  InverseHessian::Guess guess;  ///< Right up to a factor, which is learnt.
  double reduction = 0.1;       ///< Of the gradient's length, from the start.
  int step_limit = 100;
};

/// Limited-memory BFGS from x. The last evaluation is at the x that it leaves.
void minimise(const SmoothGoal& goal, Array<double>& x);

}  // namespace cleave::kernels
