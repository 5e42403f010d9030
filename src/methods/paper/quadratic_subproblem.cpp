#include "linalg/conjugate_gradients.hpp"
#include "methods/paper/subproblem.hpp"

namespace cleave {
namespace {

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
    // Rounding delays the method's finite end, so it gets ten steps for each unknown.
    const Index step_limit = 10 * std::min<Index>(lead_.size(), 1000) + 100;
    method.run(residual_, {.reduction = square(accuracy), .step_limit = step_limit});
  }

 private:
  static constexpr double accuracy = 1e-10;  ///< The theorems take this step to be exact.

  void product(double rho, ConstSpan d, Span out) const {
    multiply(rho, d, out);
    // H d is a difference of gradients. Taking it far from 0 keeps the linear part from drowning
    // it.
    const double length = std::sqrt(dot(d, d));
    if (length == 0) return;
    const double far = 1e8 * (1 + std::sqrt(dot(gradient_at_0_, gradient_at_0_))) / length;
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
