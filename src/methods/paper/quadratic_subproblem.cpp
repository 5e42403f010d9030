#include "linalg/conjugate_gradients.hpp"
#include "methods/paper/subproblem.hpp"

namespace cleave {
namespace {

/// The theorems take this step to be exact, so the residual falls far below any usual tolerance.
constexpr double quadratic_accuracy = 1e-10;
/// Rounding delays the finite end of conjugate gradients, so they get several steps for each
/// unknown, and some more for a tiny block. A large block counts as one of the size below.
constexpr Index steps_per_unknown = 10;
constexpr Index spare_quadratic_steps = 100;
constexpr Index most_counted_unknowns = 1000;
/// H d is a difference of gradients. Taking it at this many times the linear part keeps that from
/// drowning it, and a quadratic has no truncation error.
constexpr double far_gradient_ratio = 1e8;

/// With H the Hessian of f, solves (H + rho K + L) d = descent - the gradient of f at x-hat.
class QuadraticSubproblem final : public Subproblem {
 public:
  QuadraticSubproblem(const ScaledProblem& scaled, const Array<double>& weights)
      : Subproblem(scaled, weights),
        function_(scaled.form.g.function_at(lead_.begin)),
        gradient_at_0_(lead_.size()),
        residual_(lead_.size()) {
    function_.gradient(std::vector<double>(lead_.size(), 0.0), gradient_at_0_);
  }

  void solve(ConstSpan descent, double rho, Span x) override {
    function_.gradient(x, residual_);
    std::ranges::transform(descent, residual_, residual_.begin(), std::minus{});
    const linalg::ConjugateGradients method{
        .multiply =
            [&](ConstSpan d, Span image) {
              product(rho, d, image);
              return dot(d, image);
            },
        .precondition =
            [](ConstSpan residual, Span z) {
              std::ranges::copy(residual, z.begin());
              return dot(z, z);
            },
        .advance = [&](double length, ConstSpan d) { add_scaled(length, d, x); }};
    const Index step_limit =
        steps_per_unknown * std::min(lead_.size(), most_counted_unknowns) + spare_quadratic_steps;
    method.run(residual_, {.reduction = square(quadratic_accuracy), .step_limit = step_limit});
  }

 private:
  /// out = (H + rho K + L) d
  void product(double rho, ConstSpan d, Span out) const {
    multiply(rho, d, out);
    const double length = std::sqrt(dot(d, d));
    if (length == 0) return;
    const double far =
        far_gradient_ratio * (1 + std::sqrt(dot(gradient_at_0_, gradient_at_0_))) / length;
    std::vector<double> point(d.size(), 0.0);
    std::vector<double> gradient(d.size());
    add_scaled(far, d, point);
    function_.gradient(point, gradient);
    for (std::size_t j = 0; j < d.size(); ++j) out[j] += (gradient[j] - gradient_at_0_[j]) / far;
  }

  const Function& function_;
  std::vector<double> gradient_at_0_;
  std::vector<double> residual_;
};

}  // namespace

std::unique_ptr<Subproblem> make_quadratic_subproblem(const ScaledProblem& scaled,
                                                      const Array<double>& weights) {
  return std::make_unique<QuadraticSubproblem>(scaled, weights);
}

}  // namespace cleave
