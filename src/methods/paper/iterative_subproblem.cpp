#include "methods/paper/subproblem.hpp"

namespace cleave {
namespace {

/// The last step's length, relative to the whole move. The theorems take the solve to be exact, and
/// this is as fine as the default tolerance.
constexpr double inner_accuracy = 1e-6;
/// Enough for that accuracy up to a condition number of about 1e4.
constexpr int inner_step_limit = 2000;

/// Nesterov's proximal gradient method in the column metric, restarted when momentum points uphill
/// (O'Donoghue and Candes, 2015). The momentum is k / (k + 3), at k steps after a restart.
class IterativeSubproblem final : public Subproblem {
 public:
  IterativeSubproblem(const ScaledProblem& scaled, const Array<double>& weights)
      : Subproblem(scaled, weights), move_(lead_.size(), 0.0) {}

  void solve(ConstSpan descent, double rho, Span x) override {
    const ConstSpan metric = slice(scaled_.columns.steps(), lead_);
    const auto step_of = [&](Index column) {
      return 1 / (rho * square(scaled_.lead_norm()) / metric[column - lead_.begin] + lipschitz_);
    };
    const Range all = {0, lead_.size()};
    std::vector<double> ahead = move_;
    std::vector<double> next(move_.size());
    for (int count = 0, since_restart = 0; count < inner_step_limit; ++count, ++since_restart) {
      multiply(rho, ahead, next);
      for (Index j = 0; j < all.end; ++j) {
        next[j] = x[j] + ahead[j] + step_of(lead_.begin + j) * (descent[j] - next[j]);
      }
      scaled_.form.g.prox(lead_.begin, next, step_of);

      const auto step = [&](Index j) { return next[j] - x[j] - ahead[j]; };
      const auto progress = [&](Index j) { return next[j] - x[j] - move_[j]; };
      const double length = sum_over(all, [&](Index j) { return square(step(j)) / metric[j]; });
      const double whole =
          sum_over(all, [&](Index j) { return square(next[j] - x[j]) / metric[j]; });
      if (sum_over(all, [&](Index j) { return step(j) * progress(j) / metric[j]; }) < 0)
        since_restart = 0;
      const double momentum = since_restart / (since_restart + 3.0);
      for (Index j = 0; j < all.end; ++j) {
        ahead[j] = next[j] - x[j] + momentum * progress(j);
        move_[j] = next[j] - x[j];
      }
      if (!(length > square(inner_accuracy) * whole)) break;
    }
    std::ranges::copy(next, x.begin());
  }

  [[nodiscard]] Span memory() override { return move_; }

 private:
  std::vector<double> move_;
};

}  // namespace

std::unique_ptr<Subproblem> make_iterative_subproblem(const ScaledProblem& scaled,
                                                      const Array<double>& weights) {
  return std::make_unique<IterativeSubproblem>(scaled, weights);
}

}  // namespace cleave
