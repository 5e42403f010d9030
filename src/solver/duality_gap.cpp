#include "solver/duality_gap.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "solver/block_values.hpp"
#include "solver/dual_projection.hpp"

namespace cleave {
namespace {

class DualityGap final : public Judge {
 public:
  DualityGap(const ScaledProblem& scaled, const Hints& hints, JudgeSettings settings)
      : scaled_(scaled),
        form_(scaled.form),
        copy_(hints.copy),
        separates_(hints.regression ? hints.regression->separates : nullptr),
        tolerance_(settings.tolerance),
        keeps_latest_(settings.keeps_latest),
        fixed_rounding_(hints.rounding.value_or(Hints::Rounding{}).fixed),
        rounding_per_unit_(place_values(form_.layout, Side::columns,
                                        hints.rounding.value_or(Hints::Rounding{}).per_unit, 0)),
        projection_(scaled, hints.copy),
        trial_(Point::zero(form_.layout, true)),
        best_(Point::zero(form_.layout, true)),
        s_(form_.layout.columns.size(), 0.0),
        lower_bound_(dual_objective()) {}

  Assessment assess(const Point& point, double weight, Index iterations) override {
    trial_.assign(point);
    if (copy_) adopt_copy(*copy_, weight);
    s_ = form_.complete(trial_);
    return assess_trial(weight, iterations);
  }

  Assessment confirm(Candidate candidate, Index iterations) override {
    trial_ = std::move(candidate.point);
    s_ = std::move(candidate.s);
    return assess_trial({}, iterations);
  }

  void archive(Archive& archive) override {
    archive.scalars("judge", lower_bound_, bias_, objective_, rounding_, dual_leftover_);
    archive.point("best", best_);
    projection_.archive(archive);
  }

  [[nodiscard]] double weight_bias() const override { return bias_; }
  [[nodiscard]] const Point& best() const override { return best_; }
  [[nodiscard]] Quality best_quality() const override {
    return {objective_, gap(), 0, dual_leftover_};
  }

 private:
  /// The weight is that of the scheme whose point this is, if any.
  Assessment assess_trial(std::optional<double> weight, Index iterations) {
    const double objective = primal_objective();
    if (!std::isfinite(objective)) return {best_quality(), std::nan("")};
    const double primal_residual = weight ? slack_mismatch(*weight) : 0;

    if (separates_ && form_.communicator().all(separates_(trial_.v.read()))) {
      std::swap(best_, trial_);
      objective_ = objective;
      return {best_quality(), objective, Status::unbounded};
    }
    // A Gram metric or a lone intercept needs a step or two. An exact solution deserves more.
    const auto outcome =
        projection_.make_feasible(trial_.lambda.write(), s_, iterations, weight ? 4 : 50);
    const double bound = outcome.feasible ? dual_objective() : -infinity;
    if (weight && outcome.feasible) rebalance(objective, bound, outcome.shrinkage);
    if (bound > lower_bound_) {
      lower_bound_ = bound;
      dual_leftover_ = outcome.leftover;
      std::swap(best_.lambda, trial_.lambda);
    }
    // An exact solution must not lose to an earlier point by a rounding error.
    const double handicap = weight ? 0 : 1e-14 * std::abs(objective);
    if (objective - handicap < objective_ || keeps_latest_) {
      objective_ = objective;
      rounding_ = rounding_at(trial_.y.read());
      std::swap(best_.y, trial_.y);
      std::swap(best_.v, trial_.v);
    }

    Assessment assessment{{objective_, gap(), primal_residual, outcome.distance},
                          std::max(objective_ - lower_bound_, 0.0)};
    if (gap() <= tolerance_ / (1 + tolerance_)) assessment.verdict = Status::optimal;
    return assessment;
  }

  [[nodiscard]] double gap() const {
    const double excess = objective_ - lower_bound_;
    return excess <= 0 ? 0 : excess / (std::abs(objective_) + rounding_ / tolerance_);
  }

  /// Moves the bias towards where three quarters of the gap come from shrinking the multiplier.
  void rebalance(double objective, double bound, double shrinkage) {
    const double from_shrinking = (1 - shrinkage) * std::abs(objective);
    const double from_the_rest = std::abs(objective - bound - from_shrinking);
    if (!(from_shrinking > 0 && from_the_rest > 0)) return;
    const double ratio = std::clamp(3 * from_the_rest / from_shrinking, 0.01, 100.0);
    bias_ = std::clamp(bias_ * std::pow(ratio, 0.15), 0.02, 1.0);
  }

  /// Large coefficients that cancel must not excuse a poor objective, hence the cap.
  [[nodiscard]] double rounding_at(ConstSpan y) const {
    const double varying =
        form_.communicator().sum(sum_over(form_.layout.columns.counted(), [&](Index j) {
          return rounding_per_unit_[j] * std::abs(y[j]);
        }));
    return fixed_rounding_ + std::min(varying, 1e3 * fixed_rounding_);
  }

  /// Replaces the free block by the prox step of its copy, whose zeros are exact.
  void adopt_copy(Hints::Copy copy, double weight) {
    const Range rows = form_.layout.blocks[copy.slack].range;
    const Range columns = form_.layout.blocks[copy.original].range;
    const Span y = slice(trial_.y.write(), columns);
    Array<double> moved(y.size(), 0.0);
    if (!rows.empty()) {
      std::ranges::copy(slice(trial_.lambda.read(), rows), moved.begin());
      scaled_.step_v(rows.begin, y, 1 / weight, moved);
    }
    if (columns.begin < form_.layout.columns.shared()) form_.communicator().sum_each(moved);
    std::ranges::copy(moved, y.begin());
  }

  [[nodiscard]] double primal_objective() const {
    return form_.communicator().sum(form_.h.value(trial_.v.read(), form_.layout.rows.counted()) +
                                    form_.g.value(trial_.y.read(), form_.layout.columns.counted()));
  }

  /// c.lambda - h*(lambda) - g*(s), with c = B y + v, so that a large c does not cancel.
  [[nodiscard]] double dual_objective() const {
    const Range rows = form_.layout.rows.counted();
    const Range columns = form_.layout.columns.counted();
    const ConstSpan lambda = trial_.lambda.read();
    double total = dot(slice(ConstSpan(s_), columns), slice(trial_.y.read(), columns));
    for_each_chunk(rows, [&](Range chunk) {
      total += dot(slice(lambda, chunk), slice(trial_.v.read(), chunk));
    });
    return form_.communicator().sum(total - form_.h.conjugate(lambda, rows) -
                                    form_.g.conjugate(s_, columns));
  }

  /// How far the multiplier would move the slack from c - B y, relative to its size.
  [[nodiscard]] double slack_mismatch(double weight) const {
    const ConstSpan weights = scaled_.rows.steps();
    const ConstSpan v = trial_.v.read();
    std::array<double, 2> sums = {0, 0};
    Array<double> moved;
    const auto measure = [&](Range part) {
      const ConstSpan lambda = slice(trial_.lambda.read(), part);
      moved.assign(lambda.begin(), lambda.end());
      scaled_.step_v(part.begin, slice(v, part), 1 / weight, moved);
      sums[0] += sum_over(
          part, [&](Index i) { return weights[i] * std::abs(moved[i - part.begin] - v[i]); });
      sums[1] += sum_over(part, [&](Index i) { return weights[i] * std::abs(v[i]); });
    };
    for (const Terms::Term& term : form_.h.list()) {
      term.separable == nullptr ? measure(term.range) : for_each_chunk(term.range, measure);
    }
    form_.communicator().sum_each(sums);
    return sums[0] == 0 ? 0 : sums[0] / std::max(sums[0], sums[1]);
  }

  const ScaledProblem& scaled_;
  StandardForm& form_;
  std::optional<Hints::Copy> copy_;
  std::function<bool(ConstSpan)> separates_;
  double tolerance_;
  bool keeps_latest_;
  double fixed_rounding_;
  Array<double> rounding_per_unit_;
  DualProjection projection_;
  Point trial_;
  Point best_;  ///< Its y and its multiplier may come from different iterations.
  Array<double> s_;
  double lower_bound_;
  double bias_ = 0.5;
  double objective_ = infinity;
  double rounding_ = 0;
  double dual_leftover_ = 0;
};

}  // namespace

std::unique_ptr<Judge> make_duality_gap_judge(const ScaledProblem& scaled, const Hints& hints,
                                              JudgeSettings settings) {
  return std::make_unique<DualityGap>(scaled, hints, settings);
}

}  // namespace cleave
