#include "solver/polish/approach.hpp"

#include <cmath>
#include <utility>

#include "kernels/quasi_newton.hpp"

namespace cleave::polish {
namespace {

/// The width of the slopes times the density of residuals, over the band that a step will cross.
double curvature_at(const Subject& subject, const Survey& survey) {
  const auto rows = static_cast<double>(subject.total_rows);
  const double share =
      std::min(survey.doubt(), 0.5) + 200 * static_cast<double>(survey.stride()) / rows;
  const Survey::Band band = survey.band(static_cast<Index>(share * rows));
  return (subject.model.highest - subject.model.lowest) * static_cast<double>(band.rows) / rows /
         (2 * band.width);
}

/// A row's fit will move by a nearly normal amount, and the largest of n such moves is about
/// sqrt(2 log n) deviations. One row that crosses from outside this share costs two passes.
double share_that_may_cross(const Subject& subject, const Survey& survey) {
  const double crossing = survey.doubt() * static_cast<double>(subject.total_rows);
  const double deviations = std::max(3.5, std::sqrt(2 * std::log1p(crossing / 4)));
  return 2 * deviations * survey.doubt() + 0.01;
}

/// Moves the survey from its point by the step, or a part that lowers the objective. Returns
/// whether it could.
bool move_downhill(const Subject& subject, Survey& survey, const Array<double>& from,
                   ConstSpan step, const Budget& budget) {
  const double objective = survey.objective();
  const double slope = subject.columns().dot(step, survey.descent());
  double length = 1;
  for (int tries = 0; budget(); ++tries) {
    survey.take(combination(from, length, step));
    if (survey.objective() < objective) return true;
    // Ties put a kink where the objective seemed smooth.
    if (tries == 3) {
      survey.take(from);
      break;
    }
    const double far_slope = subject.columns().dot(step, survey.descent());
    length *= std::clamp(slope / (slope - far_slope), 0.05, 0.5);
  }
  return false;
}

}  // namespace

bool can_approach(const Subject& subject) {
  return !subject.scaled.columns.is_diagonal() && subject.model.l1 == 0 &&
         subject.model.tilt == 0 &&
         subject.total_rows >= 1000 + 20 * subject.columns().global_size();
}

Array<double> approach_on_sample(const Subject& subject, Array<double> y, Survey& survey,
                                 const Budget& budget) {
  const auto columns = static_cast<double>(subject.columns().global_size());
  const RegressionForm& model = subject.model;
  const double variance = -model.lowest * model.highest / square(model.highest - model.lowest);
  const double sample_size = (60 * columns + 2500) / variance;
  const auto stride = static_cast<Index>(static_cast<double>(subject.total_rows) / sample_size);
  if (stride < 4 || !subject.is_split_by_rows()) return y;
  // The sample's own solution leaves this much doubt on all the rows.
  const double noise = std::sqrt(variance * columns / sample_size);
  survey.read_sample(stride);
  survey.take(std::move(y));
  // A warm start may be nearer already.
  if (survey.doubt() > 2 * noise)
    approach(subject, survey, [=](double doubt) { return doubt > noise / 3; }, budget);
  survey.read_all();
  return survey.y();
}

void approach(const Subject& subject, Survey& survey,
              const std::function<bool(double)>& is_worth_a_pass, const Budget& budget) {
  constexpr int patience = 4;  // Passes that neither cut the doubt nor the objective.
  kernels::InverseHessian hessian(
      [&](ConstSpan x, ConstSpan y) { return subject.columns().dot(x, y); });
  double learnt_at = 0;
  double least_doubt = survey.doubt();
  bool may_narrow = subject.is_split_by_rows() && survey.stride() == 1;
  for (int idle = 0; idle < patience && is_worth_a_pass(survey.doubt()); ++idle) {
    const double curvature = curvature_at(subject, survey);
    // While the residuals shrink, so that their density grows, what earlier steps saw is stale.
    if (curvature > 2 * learnt_at) {
      hessian.forget();
      learnt_at = curvature;
      least_doubt = survey.doubt();
      idle = 0;
    }
    if (const double share = share_that_may_cross(subject, survey); may_narrow && share < 0.3)
      survey.read_nearest(static_cast<Index>(share * static_cast<double>(subject.total_rows)));
    const double doubt = survey.doubt();
    const Array<double> from = survey.y();
    const Array<double> descent = survey.descent();
    const double objective = survey.objective();
    const Array<double> step = hessian.step(descent, [&](Span values) {
      subject.scaled.columns.precondition(0, values);
      for (double& value : values) value /= curvature;
    });
    if (!move_downhill(subject, survey, from, step, budget)) return;
    hessian.learn(combination(survey.y(), -1, from), combination(descent, -1, survey.descent()));
    // Slow progress suggests rows of high leverage, which cross the fit from afar.
    if (survey.reads_nearest() && survey.doubt() > 0.7 * doubt) {
      may_narrow = false;
      survey.read_all();
      survey.take(survey.y());
    }
    if (survey.doubt() < 0.7 * least_doubt || survey.objective() < 0.99 * objective) {
      least_doubt = survey.doubt();
      idle = 0;
    }
  }
}

}  // namespace cleave::polish
