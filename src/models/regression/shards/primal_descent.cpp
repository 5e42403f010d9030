#include "kernels/quasi_newton.hpp"
#include "kernels/spans.hpp"
#include "models/regression/shards/local_solver.hpp"

namespace cleave::consensus {
namespace {

/// The accuracy that a solve asks of kernels::minimise, relative to its start. The next round moves
/// the centre, so more would be wasted.
constexpr double descent_reduction = 0.05;
/// This bounds a round's time, since every other shard waits for the slowest.
constexpr int descent_step_limit = 30;

class PrimalDescent final : public LocalSolver {
 public:
  explicit PrimalDescent(const Shard& shard)
      : shard_(shard), residuals_(shard.c.size()), curvatures_(shard.c.size()) {}

  void solve(ConstSpan centre, double rho, Index /*round*/, LocalPoint& point) override {
    const auto evaluate = [&](ConstSpan x, Span descent) {
      if (!std::ranges::equal(x, read_at_) || read_at_.empty()) read_rows(x, point);
      const Array<double> offset = combination(x, -1, centre);
      const Array<double> metric_offset = shard_.metric.times(offset);
      std::ranges::copy(combination(point.s, -rho, metric_offset), descent.begin());
      return loss_ + rho * dot(offset, metric_offset) / 2;
    };
    // The loss's own Hessian is near rho M too.
    const auto guess = [&](Span values) {
      shard_.metric.solve(values);
      for (double& value : values) value /= 2 * rho;
    };
    kernels::minimise({evaluate, guess, descent_reduction, descent_step_limit}, point.x);
  }

 private:
  void read_rows(ConstSpan x, LocalPoint& point) {
    loss_ = 0;
    std::ranges::fill(point.s, 0);
    const auto expand = [&](Index first, Span panel) {
      loss_ += shard_.model.expand(first, panel, shard_.c, residuals_, curvatures_);
      std::ranges::copy(panel, point.lambda.begin() + first);
    };
    shard_.model.design->sweep(x, expand, point.s);
    read_at_.assign(x.begin(), x.end());
  }

  const Shard& shard_;
  Array<double> residuals_;
  Array<double> curvatures_;
  Array<double> read_at_;
  double loss_ = 0;
};

}  // namespace

std::unique_ptr<LocalSolver> make_primal_descent(const Shard& shard) {
  return std::make_unique<PrimalDescent>(shard);
}

}  // namespace cleave::consensus
