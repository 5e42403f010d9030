#include <cmath>

#include "kernels/spans.hpp"
#include "linalg/conjugate_gradients.hpp"
#include "linalg/normal_solver.hpp"

namespace cleave::linalg {
namespace {

/// Conjugate gradients, preconditioned by the diagonal. The matrix is never formed, and a step is
/// one pass over B. It takes any system, and is slow where the weights differ widely.
class DiagonalCg final : public NormalSolver {
 public:
  explicit DiagonalCg(const NormalSystem& system)
      : system_(system), columns_(system.columns), d_(columns_.size()), steps_(columns_.size()) {}

  /// Its time depends on weights that are not known yet, so any factorisation is preferred.
  static std::optional<Cost> estimate(const NormalSystem& /*system*/) { return Cost{infinity, 0}; }

  void factor(ConstSpan w, ConstSpan d, double ridge) override {
    w_ = w;
    std::ranges::copy(d, d_.begin());
    columns_.communicator().broadcast_each(Span(d_).first(columns_.shared()));
    add_scaled(ridge, system_.squares, d_);
    std::ranges::fill(steps_, 0);
    system_.design.multiply_squares(Side::columns, w, steps_);
    columns_.sum_shared(steps_);
    for (Index j = 0; j < columns_.size(); ++j) {
      const double diagonal = steps_[j] + d_[j];
      steps_[j] = system_.squares[j] > 0 && diagonal > 0 ? 1 / diagonal : 0;
    }
  }

  double solve(Span r, double tolerance) override {
    Array<double> residual(r.begin(), r.end());
    std::ranges::fill(r, 0);
    const ConjugateGradients method{
        .multiply = [this](ConstSpan x, Span image) { return multiply(x, image); },
        .precondition =
            [this](ConstSpan e, Span z) {
              std::ranges::transform(e, steps_, z.begin(), std::multiplies{});
              return columns_.dot(e, z);
            },
        .advance = [r](double length, ConstSpan direction) { add_scaled(length, direction, r); }};
    const auto outcome =
        method.run(residual, {.reduction = square(tolerance), .step_limit = step_limit});
    return outcome.first_size > 0 ? std::sqrt(outcome.last_size / outcome.first_size) : 0;
  }

 private:
  static constexpr Index step_limit = 2000;  ///< The caller's next step then does more good.

  double multiply(ConstSpan x, Span image) const {
    const auto weigh = [this](Index first, Span fits) {
      for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= w_[first + i];
    };
    std::ranges::fill(image, 0);
    system_.design.sweep(x, weigh, image);
    columns_.sum_shared(image);
    for (Index j = 0; j < columns_.size(); ++j) image[j] += d_[j] * x[j];
    return columns_.dot(x, image);
  }

  NormalSystem system_;
  const Space& columns_;
  ConstSpan w_;
  Array<double> d_;
  Array<double> steps_;  ///< The reciprocals of the diagonal; 0 where an unknown is held.
};

}  // namespace

extern const BackEnd diagonal_cg = back_end_of<DiagonalCg>("conjugate gradients");

}  // namespace cleave::linalg
