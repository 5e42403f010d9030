#include "models/regression/finish/kinked/quasi_newton_start.hpp"

#include <cmath>
#include <utility>

#include "kernels/quasi_newton.hpp"

namespace cleave::regression {
namespace {

/// The width of the slopes times the density of residuals, over the band that a step will cross.
double curvature_at(const RegressionView& view, const ResidualScan& scan) {
  const auto rows = static_cast<double>(view.total_rows);
  const double share =
      std::min(scan.doubt(), 0.5) + 200 * static_cast<double>(scan.stride()) / rows;
  const ResidualScan::Band band = scan.band(static_cast<Index>(share * rows));
  return (view.model.highest - view.model.lowest) * static_cast<double>(band.rows) / rows /
         (2 * band.width);
}

/// A row's fit will move by a nearly normal amount, and the largest of n such moves is about
/// sqrt(2 log n) deviations. One row that crosses from outside this share costs two passes.
double share_that_may_cross(const RegressionView& view, const ResidualScan& scan) {
  const double crossing = scan.doubt() * static_cast<double>(view.total_rows);
  const double deviations = std::max(3.5, std::sqrt(2 * std::log1p(crossing / 4)));
  return 2 * deviations * scan.doubt() + 0.01;
}

/// Moves the survey from its point by the step, or a part that lowers the objective. Returns
/// whether it could.
bool move_downhill(const RegressionView& view, ResidualScan& scan, const Array<double>& from,
                   ConstSpan step, const StepBudget& budget) {
  const double objective = scan.objective();
  const double slope = view.columns().dot(step, scan.descent());
  double length = 1;
  for (int tries = 0; budget(); ++tries) {
    scan.take(combination(from, length, step));
    if (scan.objective() < objective) return true;
    // Ties put a kink where the objective seemed smooth.
    if (tries == 3) {
      scan.take(from);
      break;
    }
    const double far_slope = view.columns().dot(step, scan.descent());
    length *= std::clamp(slope / (slope - far_slope), 0.05, 0.5);
  }
  return false;
}

}  // namespace

bool suits_quasi_newton_start(const RegressionView& view) {
  return !view.scaled.columns.is_diagonal() && view.model.l1 == 0 && view.model.tilt == 0 &&
         view.total_rows >= 1000 + 20 * view.columns().global_size();
}

Array<double> quasi_newton_start_on_sample(const RegressionView& view, Array<double> y,
                                           ResidualScan& scan, const StepBudget& budget) {
  const auto columns = static_cast<double>(view.columns().global_size());
  const RegressionForm& model = view.model;
  const double variance = -model.lowest * model.highest / square(model.highest - model.lowest);
  const double sample_size = (60 * columns + 2500) / variance;
  const auto stride = static_cast<Index>(static_cast<double>(view.total_rows) / sample_size);
  if (stride < 4 || !view.is_split_by_rows()) return y;
  // The sample's own solution leaves this much doubt on all the rows.
  const double noise = std::sqrt(variance * columns / sample_size);
  scan.read_sample(stride);
  scan.take(std::move(y));
  // A warm start may be nearer already.
  if (scan.doubt() > 2 * noise)
    quasi_newton_start(view, scan, [=](double doubt) { return doubt > noise / 3; }, budget);
  scan.read_all();
  return scan.y();
}

void quasi_newton_start(const RegressionView& view, ResidualScan& scan,
                        const std::function<bool(double)>& is_worth_a_pass,
                        const StepBudget& budget) {
  constexpr int patience = 4;  // Passes that neither cut the doubt nor the objective.
  kernels::InverseHessian hessian(
      [&](ConstSpan x, ConstSpan y) { return view.columns().dot(x, y); });
  double learnt_at = 0;
  double least_doubt = scan.doubt();
  bool may_narrow = view.is_split_by_rows() && scan.stride() == 1;
  for (int idle = 0; idle < patience && is_worth_a_pass(scan.doubt()); ++idle) {
    const double curvature = curvature_at(view, scan);
    // While the residuals shrink, so that their density grows, what earlier steps saw is stale.
    if (curvature > 2 * learnt_at) {
      hessian.forget();
      learnt_at = curvature;
      least_doubt = scan.doubt();
      idle = 0;
    }
    if (const double share = share_that_may_cross(view, scan); may_narrow && share < 0.3)
      scan.read_nearest(static_cast<Index>(share * static_cast<double>(view.total_rows)));
    const double doubt = scan.doubt();
    const Array<double> from = scan.y();
    const Array<double> descent = scan.descent();
    const double objective = scan.objective();
    const Array<double> step = hessian.step(descent, [&](Span values) {
      view.scaled.columns.precondition(0, values);
      for (double& value : values) value /= curvature;
    });
    if (!move_downhill(view, scan, from, step, budget)) return;
    hessian.learn(combination(scan.y(), -1, from), combination(descent, -1, scan.descent()));
    // Slow progress suggests rows of high leverage, which cross the fit from afar.
    if (scan.reads_nearest() && scan.doubt() > 0.7 * doubt) {
      may_narrow = false;
      scan.read_all();
      scan.take(scan.y());
    }
    if (scan.doubt() < 0.7 * least_doubt || scan.objective() < 0.99 * objective) {
      least_doubt = scan.doubt();
      idle = 0;
    }
  }
}

}  // namespace cleave::regression
