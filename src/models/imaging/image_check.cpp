#include "models/imaging/image_check.hpp"

#include <cmath>

namespace cleave::imaging {
namespace {

/// The ratio of the gap's two parts that the primal weight aims for. Each task measures best
/// between 0.1 and 1.
constexpr double best_gap_ratio = 0.2;
/// The ratio is noisy and answers late, so a check corrects only by this power of it, and by no
/// more than this factor.
constexpr double balance_gain = 0.3;
constexpr double largest_balance_factor = 3;
/// These keep the ratio, and the squares of the primal weight and the steps, within a double.
constexpr double least_gap_part = 1e-300;
constexpr double least_primal_weight = 1e-150;
constexpr double largest_primal_weight = 1e150;
/// A gap seldom falls faster than k^-4, so a check before that would be wasted.
constexpr double fastest_gap_order = 4;
/// The iterations grow by at most this factor between checks, which also steer the primal weight.
constexpr double largest_check_growth = 1.5;
/// In iterations: about what a check costs without its bound, and the least interval that keeps
/// checks a small part of the time.
constexpr double image_check_cost = 3;
constexpr double least_image_interval = 8;

class ImageCheck final : public ConvergenceCheck {
 public:
  ImageCheck(const ScaledProblem& scaled, operators::Stencil& stencil, const DataTerm& term,
             double rounding, CheckSettings settings)
      : stencil_(stencil),
        term_(term),
        rounding_(rounding),
        settings_(settings),
        best_(Point::zero(scaled.form.layout, false)) {}

  Assessment assess(const Point& point, double primal_weight, Index iterations) override {
    const ConstSpan y = point.y.read();
    const Span lambda = best_.lambda.write();
    const Index width = stencil_.strips().width();
    for (Index row = 0; row < std::ssize(lambda); row += 2 * width)
      kernels::clip_row(width, &point.lambda.read()[row], &lambda[row]);
    const kernels::Variation variation = stencil_.variation(y, lambda);
    const double objective = variation.total + term_.value(y);
    if (!std::isfinite(objective + variation.slackness)) return {best_quality(), std::nan("")};
    if (objective < objective_ || settings_.keeps_latest) {
      objective_ = objective;
      best_.y.assign(point.y);
    }
    const double bound = term_.lower_bound(stencil_, y, objective, lambda);
    lower_bound_ = std::max(0.0, bound);
    highest_bound_ = std::max(highest_bound_, bound);

    Assessment assessment{best_quality(), std::max(objective_ - lower_bound_, 0.0)};
    if (gap(lower_bound_) <= goal()) assessment.verdict = Status::optimal;
    // The checks that a watcher adds do not steer.
    if (iterations >= next_check_) {
      if (iterations > 0)
        assessment.primal_weight =
            balanced(primal_weight, variation.slackness, objective - bound - variation.slackness);
      next_check_ = iterations + interval(iterations);
    }
    assessment.next_check = next_check_;
    return assessment;
  }

  void archive(Archive& archive) override {
    archive.scalars("judge", objective_, highest_bound_, next_check_);
    best_.archive(archive, "best");
    if (!archive.is_reading() || objective_ == infinity) return;
    const ConstSpan y = best_.y.read();
    objective_ = stencil_.variation(y, best_.lambda.read()).total + term_.value(y);
    if (std::isnan(objective_)) objective_ = infinity;
  }

  [[nodiscard]] const Point& best() const override { return best_; }
  // The image is feasible, and so is the multiplier behind the bound.
  [[nodiscard]] Quality best_quality() const override {
    return {objective_, gap(lower_bound_), 0, 0};
  }

 private:
  /// The gap has two parts. A greater primal weight closes that of the total variation sooner, and
  /// a smaller one that of the data term.
  [[nodiscard]] static double balanced(double primal_weight, double of_variation, double of_data) {
    const double ratio = std::max(of_variation, least_gap_part) / std::max(of_data, least_gap_part);
    const double factor = std::clamp(std::pow(ratio / best_gap_ratio, balance_gain),
                                     1 / largest_balance_factor, largest_balance_factor);
    return rounded_weight(
        std::clamp(primal_weight * factor, least_primal_weight, largest_primal_weight));
  }

  /// Far from the goal, the least that could reach it. Nearer, the interval balances the checks'
  /// cost against the iterations that come too late.
  [[nodiscard]] Index interval(Index iterations) const {
    const auto k = static_cast<double>(iterations);
    const double growth = std::pow(gap(highest_bound_) / goal(), 1 / fastest_gap_order);
    const double hopeless = k * (std::min(growth, largest_check_growth) - 1);
    const double thrifty = std::sqrt(k * (image_check_cost + term_.bound_cost()));
    return static_cast<Index>(std::max({least_image_interval, hopeless, thrifty}));
  }

  [[nodiscard]] double goal() const { return settings_.tolerance / (1 + settings_.tolerance); }

  [[nodiscard]] double gap(double bound) const {
    if (objective_ == infinity) return infinity;
    const double excess = objective_ - bound;
    return excess <= 0 ? 0 : excess / (objective_ + rounding_ / settings_.tolerance);
  }

  operators::Stencil& stencil_;
  const DataTerm& term_;
  double rounding_;
  CheckSettings settings_;
  Point best_;
  double objective_ = infinity;
  /// That of the latest multiplier. An earlier one's could not be proved again after a checkpoint,
  /// without the memory for a second iterate.
  double lower_bound_ = 0;
  double highest_bound_ = 0;  ///< Only times the checks.
  Index next_check_ = 0;
};

}  // namespace

std::unique_ptr<ConvergenceCheck> make_image_check(const ScaledProblem& scaled,
                                                   operators::Stencil& stencil,
                                                   const DataTerm& term, double rounding,
                                                   CheckSettings settings) {
  return std::make_unique<ImageCheck>(scaled, stencil, term, rounding, settings);
}

}  // namespace cleave::imaging
