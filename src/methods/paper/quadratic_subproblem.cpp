#include <petscksp.h>

#include "methods/paper/subproblem.hpp"
#include "parallel/petsc.hpp"

namespace cleave {
namespace {

/// With H the Hessian of f, solves (H + rho K + L) d = descent - the gradient of f at x-hat.
class QuadraticSubproblem final : public Subproblem {
 public:
  QuadraticSubproblem(const ScaledProblem& scaled, const Array<double>& weights)
      : Subproblem(scaled, weights),
        function_(scaled.form.g.function_at(lead_.begin)),
        gradient_at_0_(lead_.size()),
        right_side_(lead_.size()),
        move_(lead_.size()) {
    function_.gradient(std::vector<double>(lead_.size(), 0.0), gradient_at_0_);
    const auto size = static_cast<PetscInt>(lead_.size());
    check_petsc(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, this, matrix_.out()));
    check_petsc(MatShellSetOperation(matrix_.get(), MATOP_MULT,
                                     reinterpret_cast<void (*)()>(&shell_product)));
    check_petsc(KSPCreate(PETSC_COMM_SELF, solver_.out()));
    check_petsc(KSPSetOperators(solver_.get(), matrix_.get(), matrix_.get()));
    check_petsc(KSPSetType(solver_.get(), KSPCG));
    check_petsc(
        KSPSetTolerances(solver_.get(), 1e-10, 0, 1e30, 10 * std::min<PetscInt>(size, 1000) + 100));
    PC preconditioner = nullptr;
    check_petsc(KSPGetPC(solver_.get(), &preconditioner));
    check_petsc(PCSetType(preconditioner, PCNONE));
  }

  void solve(ConstSpan descent, double rho, Span x) override {
    rho_ = rho;
    function_.gradient(x, right_side_);
    std::ranges::transform(descent, right_side_, right_side_.begin(), std::minus{});
    check_petsc(
        KSPSolve(solver_.get(), sequential_view(right_side_).get(), sequential_view(move_).get()));
    add_scaled(1, move_, x);
  }

 private:
  void product(ConstSpan d, Span out) const {
    multiply(rho_, d, out);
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

  static PetscErrorCode shell_product(Mat matrix, Vec in, Vec out) {
    QuadraticSubproblem* self = nullptr;
    const double* d = nullptr;
    double* result = nullptr;
    PetscErrorCode code = MatShellGetContext(matrix, static_cast<void*>(&self));
    if (code == 0) code = VecGetArrayRead(in, &d);
    if (code == 0) code = VecGetArray(out, &result);
    if (code != 0) return code;
    // No exception may pass through PETSc.
    const std::size_t size = self->move_.size();
    self->scaled_.form.error.attempt([&] { self->product({d, size}, {result, size}); });
    code = VecRestoreArrayRead(in, &d);
    return code == 0 ? VecRestoreArray(out, &result) : code;
  }

  const Function& function_;
  std::vector<double> gradient_at_0_;
  std::vector<double> right_side_;
  std::vector<double> move_;
  double rho_ = 1;
  PetscHandle<Mat, MatDestroy> matrix_;
  PetscHandle<KSP, KSPDestroy> solver_;
};

}  // namespace

std::unique_ptr<Subproblem> make_quadratic_subproblem(const ScaledProblem& scaled,
                                                      const Array<double>& weights) {
  return std::make_unique<QuadraticSubproblem>(scaled, weights);
}

}  // namespace cleave
