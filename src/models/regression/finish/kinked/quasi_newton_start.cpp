#include "models/regression/finish/kinked/quasi_newton_start.hpp"

#include <cmath>
#include <utility>

#include "kernels/quasi_newton.hpp"

namespace cleave::regression {
namespace {

/// The objective is nearly smooth only with many rows to a column, and below about a thousand rows
/// an exact solve on all of them is quick.
constexpr Index least_smooth_rows = 1000;
constexpr Index smooth_rows_per_column = 20;

/// The density of the residuals is taken over a band that holds at most about this share of them,
/// and so many rows more, whose count is good to 1 / sqrt(200) = 7%.
constexpr double widest_density_band = 0.5;
constexpr double least_density_rows = 200;
/// Once the density has grown by this factor, what earlier steps learnt of the Hessian is stale.
constexpr double stale_curvature_growth = 2;

/// The rows that may cross the fit lie within at least so many deviations of it, on each side.
constexpr double least_crossing_deviations = 3.5;
/// This share of the rows is read as well, which costs little and allows for heavier tails.
constexpr double spare_crossing_share = 0.01;
/// Picking rows out is slower than streaming them, and pays only below this share.
constexpr double largest_nearest_share = 0.3;

/// A step that fails is shortened so many times, each of which costs a pass.
constexpr int backtrack_limit = 3;
/// Safeguards on the secant's factor: a step is at least halved, and does not vanish at once.
constexpr double least_backtrack = 0.05;
constexpr double most_backtrack = 0.5;

/// A pass makes progress if it brings the doubt or the objective below this share. A sound step
/// does far better on one of them.
constexpr double progress_in_doubt = 0.7;
constexpr double progress_in_objective = 0.99;
/// Passes without progress, after which the kinks are taken to dominate.
constexpr int idle_pass_limit = 4;

/// A sample has (60 p + 2500) / (tau (1 - tau)) rows for p columns and the quantile tau. Its
/// solution then leaves a doubt of a few percent at most.
constexpr double sample_rows_per_column = 60;
constexpr double least_sample_rows = 2500;
/// A sample of more than one row in so many saves too little.
constexpr Index least_sample_stride = 4;
/// In units of the sample's noise: the doubt above which steps on it begin, and that at which they
/// end. Errors add in squares, so a third of the noise adds 5% to it.
constexpr double doubt_worth_sampling = 2;
constexpr double noise_per_last_doubt = 3;

/// The width of the slopes times the density of residuals, over the band that a step will cross.
double curvature_at(const RegressionView& view, const ResidualScan& scan) {
  const auto rows = static_cast<double>(view.total_rows);
  const double share = std::min(scan.doubt(), widest_density_band) +
                       least_density_rows * static_cast<double>(scan.stride()) / rows;
  const ResidualScan::Band band = scan.band(static_cast<Index>(share * rows));
  return (view.model.highest - view.model.lowest) * static_cast<double>(band.rows) / rows /
         (2 * band.width);
}

/// A row's fit will move by a nearly normal amount, and the largest of n such moves is about
/// sqrt(2 log n) deviations. One row that crosses from outside this share costs two passes.
double share_that_may_cross(const RegressionView& view, const ResidualScan& scan) {
  const double crossing = scan.doubt() * static_cast<double>(view.total_rows);
  const double deviations =
      std::max(least_crossing_deviations, std::sqrt(2 * std::log1p(crossing / 4)));
  return 2 * deviations * scan.doubt() + spare_crossing_share;
}

/// Collective. Moves the scan from its point by the step, or a part that lowers the objective.
/// Returns whether it could.
bool move_downhill(const RegressionView& view, ResidualScan& scan, const Array<double>& from,
                   ConstSpan step, const StepBudget& budget) {
  const double objective = scan.objective();
  const double slope = view.columns().dot(step, scan.descent());
  double length = 1;
  for (int tries = 0; budget(); ++tries) {
    scan.take(combination(from, length, step));
    if (scan.objective() < objective) return true;
    // Ties put a kink where the objective seemed smooth.
    if (tries == backtrack_limit) {
      scan.take(from);
      break;
    }
    const double far_slope = view.columns().dot(step, scan.descent());
    // To where the secant of the slope is 0.
    length *= std::clamp(slope / (slope - far_slope), least_backtrack, most_backtrack);
  }
  return false;
}

}  // namespace

bool suits_quasi_newton_start(const RegressionView& view) {
  return !view.scaled.columns.is_diagonal() && view.model.l1 == 0 && view.model.tilt == 0 &&
         view.total_rows >=
             least_smooth_rows + smooth_rows_per_column * view.columns().global_size();
}

Array<double> quasi_newton_start_on_sample(const RegressionView& view, Array<double> y,
                                           ResidualScan& scan, const StepBudget& budget) {
  const auto columns = static_cast<double>(view.columns().global_size());
  const RegressionForm& model = view.model;
  // tau (1 - tau), the variance of a row's multiplier if the slopes are 1 apart.
  const double variance = -model.lowest * model.highest / square(model.highest - model.lowest);
  const double sample_size = (sample_rows_per_column * columns + least_sample_rows) / variance;
  const auto stride = static_cast<Index>(static_cast<double>(view.total_rows) / sample_size);
  if (stride < least_sample_stride || !view.is_split_by_rows()) return y;
  // The sample's own solution leaves this much doubt on all the rows.
  const double noise = std::sqrt(variance * columns / sample_size);
  scan.read_sample(stride);
  scan.take(std::move(y));
  // A warm start may be nearer already.
  if (scan.doubt() > doubt_worth_sampling * noise) {
    const auto is_worth_a_pass = [=](double doubt) { return doubt > noise / noise_per_last_doubt; };
    quasi_newton_start(view, scan, is_worth_a_pass, budget);
  }
  scan.read_all();
  return scan.y();
}

void quasi_newton_start(const RegressionView& view, ResidualScan& scan,
                        const std::function<bool(double)>& is_worth_a_pass,
                        const StepBudget& budget) {
  kernels::InverseHessian hessian(
      [&](ConstSpan x, ConstSpan y) { return view.columns().dot(x, y); });
  double learnt_at = 0;
  double least_doubt = scan.doubt();
  bool may_narrow = view.is_split_by_rows() && scan.stride() == 1;
  for (int idle = 0; idle < idle_pass_limit && is_worth_a_pass(scan.doubt()); ++idle) {
    const double curvature = curvature_at(view, scan);
    if (curvature > stale_curvature_growth * learnt_at) {
      hessian.forget();
      learnt_at = curvature;
      least_doubt = scan.doubt();
      idle = 0;
    }
    if (const double share = share_that_may_cross(view, scan);
        may_narrow && share < largest_nearest_share)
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
    if (scan.reads_nearest() && scan.doubt() > progress_in_doubt * doubt) {
      may_narrow = false;
      scan.read_all();
      scan.take(scan.y());
    }
    if (scan.doubt() < progress_in_doubt * least_doubt ||
        scan.objective() < progress_in_objective * objective) {
      least_doubt = scan.doubt();
      idle = 0;
    }
  }
}

}  // namespace cleave::regression
