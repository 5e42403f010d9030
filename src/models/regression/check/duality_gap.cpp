#include "models/regression/check/duality_gap.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "models/regression/check/dual_projection.hpp"
#include "models/regression/check/proof.hpp"
#include "models/regression/check/rounding_risk.hpp"

namespace cleave::regression {
namespace {

/// The projection's steps that are always allowed. A Gram metric or a lone intercept needs one or
/// two, and a point from a finish deserves more.
constexpr Index free_steps_for_scheme = 4;
constexpr Index free_steps_for_finish = 50;
/// The rounding of a sum of losses, by which an exact solution may seem worse than an earlier
/// point.
constexpr double objective_rounding = 1e-14;
/// Large coefficients that cancel may raise the objective's floor by this factor at most.
constexpr double largest_floor_growth = 1e3;
/// An error below this share of a gap, or of the tolerance, changes only its last digits.
constexpr double minor_share = 1e-3;

// The bias of the primal weight moves towards where shrinking the multiplier causes this many times
// the rest of the gap. It does so slowly, since one check's evidence is noisy.
constexpr double shrinking_to_rest = 3;
constexpr double bias_evidence_cap = 100;
constexpr double bias_gain = 0.15;
constexpr double least_bias = 0.02;

class DualityGap final : public RegressionCheck {
 public:
  DualityGap(const ScaledProblem& scaled, const RegressionForm& regression, CheckSettings settings)
      : scaled_(scaled),
        form_(scaled.form),
        view_(scaled, regression),
        findings_(*regression.findings),
        copy_(regression.copy),
        tolerance_(settings.tolerance),
        keeps_latest_(settings.keeps_latest),
        risk_(view_),
        proof_(view_, allowed_gap()),
        projection_(scaled, regression.copy, risk_.column_lengths()),
        best_(Point::zero(form_.layout, true)),
        s_(form_.layout.columns.size(), 0.0) {}

  Assessment assess(const Point& point, double primal_weight, Index iterations) override {
    try_point(point);
    if (copy_) adopt_copy(*copy_, primal_weight);
    s_ = form_.complete(trial_);
    Assessment assessment = estimate(primal_weight, iterations);
    if (!assessment.verdict && estimated_gap() <= allowed_gap() && !is_proved_in_doubles() &&
        iterations >= next_proof_) {
      next_proof_ = iterations + iterations / 4;
      prove_best({best_.lambda.read()});
    }
    return completed(assessment);
  }

  Assessment confirm(Candidate candidate, Index iterations) override {
    trial_ = std::move(candidate.point);
    s_ = std::move(candidate.s);
    // With no dense Gram matrix, the first two steps could not succeed.
    if (candidate.intercept || view_.whole) return confirm_precisely(candidate.intercept);
    // Rounding can spoil the projected multiplier, and the precise proof needs no projection.
    const ConstSpan lambda = trial_.lambda.read();
    const Array<double> unprojected(lambda.begin(), lambda.end());
    Assessment assessment = estimate({}, iterations);
    const bool seems_optimal = estimated_gap() <= allowed_gap();
    if (!assessment.verdict && !(seems_optimal && is_proved_in_doubles()) &&
        (seems_optimal || candidate.is_final) && std::isfinite(objective_))
      prove_best({unprojected, best_.lambda.read()});
    return completed(assessment);
  }

  void conclude() override {
    // The estimate stands if rounding can change no more than its last digits.
    const auto risk = risk_.at(best_.y.read(), objective_, largest_leftover_);
    const double most = minor_share * (objective_ - lower_bound_);
    if (std::isfinite(most) && risk.of_objective <= tolerance_ * most && !findings_.has_misled &&
        (lower_bound_ == 0 || (risk.of_gap <= most && proof_.redundancy_holds())))
      return;
    prove_best({best_.lambda.read()});
    if (!std::isfinite(objective_)) {
      // Nothing but overflow was seen, which leaves the origin.
      best_.y.fill(0);
      take(proof_.measure(best_.y.read(), {}, {}));
    }
    proved_gap_ = precise_gap();
  }

  void archive(Archive& archive) override {
    archive.scalars("judge", lower_bound_, bias_, objective_, rounding_, dual_leftover_);
    best_.archive(archive, "best");
    projection_.archive(archive);
    if (archive.has("proof")) {
      double intercept = findings_.intercept.value_or(std::nan(""));
      archive.scalars("proof", largest_leftover_, next_proof_, findings_.has_misled, intercept);
      if (!std::isnan(intercept)) findings_.intercept = intercept;
    }
    if (archive.is_reading() && std::isfinite(objective_)) measure_stored_pair();
  }

  [[nodiscard]] const RegressionView& view() const override { return view_; }
  [[nodiscard]] Proof& proof() override { return proof_; }
  [[nodiscard]] double primal_weight_bias() const override { return bias_; }
  [[nodiscard]] const Point& best() const override { return best_; }
  [[nodiscard]] Quality best_quality() const override {
    return {objective_, gap(), 0, dual_leftover_};
  }

 private:
  /// The gap is relative to the objective, and the promise to the optimum.
  [[nodiscard]] double allowed_gap() const { return tolerance_ / (1 + tolerance_); }

  /// A finish that starts cold needs the memory, so the trial gets its own only now.
  void try_point(const Point& point) {
    if (!trial_.y.exists()) trial_ = Point::zero(form_.layout, true);
    trial_.assign(point);
  }

  /// Updates the best point and the best multiplier. The weight is that of the scheme whose point
  /// the trial is, if any.
  Assessment estimate(std::optional<double> primal_weight, Index iterations) {
    const double objective = primal_objective();
    // A finish that overflows has merely failed.
    if (!std::isfinite(objective)) return {{}, primal_weight ? std::nan("") : 0};
    const double primal_residual = primal_weight ? slack_mismatch(*primal_weight) : 0;
    const auto& separates = view_.model.separates;
    if (separates && form_.communicator().all(separates(trial_.v.read()))) {
      const Verdict verdict = proof_.measure(trial_.y.read(), {}, {});
      if (verdict.is_separated) return adopt_precisely(verdict);
    }

    const auto outcome =
        projection_.make_feasible(trial_.lambda.write(), s_, iterations,
                                  primal_weight ? free_steps_for_scheme : free_steps_for_finish);
    const double bound = outcome.feasible ? dual_objective() : -infinity;
    if (primal_weight && outcome.feasible) rebalance(objective, bound, outcome.shrinkage);
    if (bound > lower_bound_) {
      lower_bound_ = bound;
      dual_leftover_ = outcome.leftover;
      largest_leftover_ = outcome.largest_leftover;
      std::swap(best_.lambda, trial_.lambda);
    }
    if (keeps_latest_ || is_improvement(objective, !primal_weight)) {
      objective_ = objective;
      rounding_ = rounding_at(trial_.y.read());
      findings_.intercept.reset();
      proved_gap_.reset();
      std::swap(best_.y, trial_.y);
      std::swap(best_.v, trial_.v);
    }
    return {{.primal_residual = primal_residual, .dual_residual = outcome.distance}, 0};
  }

  [[nodiscard]] bool is_improvement(double objective, bool is_exact) {
    // An exact solution must not lose to an earlier point by a rounding error.
    const double handicap = is_exact ? objective_rounding * std::abs(objective) : 0;
    if (!(objective - handicap < objective_)) return false;
    // Nor may a rounding error displace a point that was measured without one.
    return !findings_.has_misled || !findings_.intercept ||
           objective + risk_.at(trial_.y.read(), objective, 0).of_objective < objective_;
  }

  [[nodiscard]] Assessment completed(Assessment assessment) const {
    assessment.quality.objective = objective_;
    assessment.quality.gap = gap();
    if (!std::isnan(assessment.error)) assessment.error = std::abs(objective_ - lower_bound_);
    if (!assessment.verdict && proved_gap_) assessment.verdict = Status::optimal;
    return assessment;
  }

  /// A bound above the objective is as wrong as one that is as far below it.
  [[nodiscard]] double estimated_gap() const {
    const double excess = std::abs(objective_ - lower_bound_);
    if (excess == 0 || excess == infinity) return excess;
    return excess / (std::abs(objective_) + rounding_ / tolerance_);
  }
  /// By the last precise verdict on the best point.
  [[nodiscard]] double precise_gap() const {
    const double excess = forgiven_objective_ - proved_bound_;
    const double floor = view_.model.given.perfect_objective / tolerance_;
    return excess <= 0 ? 0 : excess / (forgiven_objective_ + floor);
  }
  /// For the log, where an estimate must not look like a proof.
  [[nodiscard]] double gap() const {
    if (proved_gap_) return *proved_gap_;
    return findings_.has_misled ? 1 - proved_bound_ / objective_ : estimated_gap();
  }

  bool is_proved_in_doubles() {
    const double risk = risk_.at(best_.y.read(), objective_, largest_leftover_).of_gap;
    const double excess = objective_ - lower_bound_;
    if (!(excess >= -risk && excess + risk <= allowed_gap() * objective_ && objective_ > 0) ||
        !proof_.redundancy_holds())
      return false;
    proved_gap_ = std::min((std::abs(excess) + risk) / objective_, allowed_gap());
    return true;
  }

  void prove_best(std::initializer_list<ConstSpan> multipliers) {
    const bool seems_optimal = estimated_gap() <= allowed_gap() || lower_bound_ > objective_;
    const Verdict verdict = proof_.measure(best_.y.read(), findings_.intercept, multipliers);
    take(verdict);
    if (!seems_optimal) keep_multiplier(verdict);
    // A near miss is only the proof's own margin.
    if (!seems_optimal || precise_gap() <= 2 * tolerance_) return;
    findings_.has_misled = true;
    lower_bound_ = 0;
  }

  /// Takes a verdict on the best point.
  void take(const Verdict& verdict) {
    objective_ = verdict.objective.exact;
    forgiven_objective_ = verdict.objective.forgiven;
    findings_.intercept = verdict.intercept;
    proved_bound_ = std::max(proved_bound_, verdict.lower_bound);
    if (proved_bound_ > objective_) proved_bound_ = 0;
    if (precise_gap() <= allowed_gap()) proved_gap_ = precise_gap();
  }

  /// The user gets the multiplier that proved the fit, and can check the gap with it.
  void keep_multiplier(const Verdict& verdict) {
    if (proved_gap_ && verdict.lower_bound == proved_bound_)
      std::ranges::copy(verdict.multiplier, best_.lambda.write().begin());
  }

  /// Makes the trial the best point, with this verdict on it.
  Assessment adopt_precisely(const Verdict& verdict) {
    std::swap(best_, trial_);
    lower_bound_ = dual_leftover_ = 0;
    take(verdict);
    keep_multiplier(verdict);
    Assessment assessment{{.primal_residual = 0, .dual_residual = 0}, 0};
    if (verdict.is_separated) assessment.verdict = Status::unbounded;
    return assessment;
  }

  Assessment confirm_precisely(std::optional<double> intercept) {
    const Verdict verdict = proof_.measure(trial_.y.read(), intercept, {trial_.lambda.read()});
    const bool has_best = std::isfinite(objective_);
    if (has_best) take(proof_.measure(best_.y.read(), findings_.intercept, {}));
    proved_bound_ = std::max(proved_bound_, verdict.lower_bound);
    findings_.has_misled = true;
    const bool is_proved = verdict.lower_bound >= (1 - allowed_gap()) * verdict.objective.forgiven;
    if (is_proved || verdict.is_separated || !has_best ||
        verdict.objective.forgiven < forgiven_objective_)
      return completed(adopt_precisely(verdict));
    if (precise_gap() <= allowed_gap()) proved_gap_ = precise_gap();
    keep_multiplier(verdict);
    return completed({{.primal_residual = 0, .dual_residual = 0}, 0});
  }

  /// Nothing in a checkpoint is taken on trust. Its numbers stay where they are borne out, so that
  /// a resumed run goes on bit for bit.
  void measure_stored_pair() {
    try_point(best_);
    s_ = form_.complete(trial_);
    const double leftover = projection_.clear_leftover(s_);
    const double objective = primal_objective();
    const double bound = dual_objective();
    const RoundingRisk::Risk risk = risk_.at(trial_.y.read(), objective, largest_leftover_);
    const double slack = std::min(risk.of_gap, minor_share * tolerance_ * objective);
    if (!(std::abs(objective - objective_) <= slack)) objective_ = objective;
    if (!(lower_bound_ <= bound + slack)) lower_bound_ = std::max(0.0, bound);
    if (risk_.at(trial_.y.read(), objective, leftover).of_gap > 2 * risk.of_gap)
      largest_leftover_ = leftover;
    rounding_ = rounding_at(best_.y.read());
    if (findings_.intercept) take(proof_.measure(best_.y.read(), findings_.intercept, {}));
    if (estimated_gap() <= allowed_gap() && !is_proved_in_doubles())
      prove_best({best_.lambda.read()});
  }

  void rebalance(double objective, double bound, double shrinkage) {
    const double from_shrinking = (1 - shrinkage) * std::abs(objective);
    const double from_the_rest = std::abs(objective - bound - from_shrinking);
    if (!(from_shrinking > 0 && from_the_rest > 0)) return;
    const double ratio = std::clamp(shrinking_to_rest * from_the_rest / from_shrinking,
                                    1 / bias_evidence_cap, bias_evidence_cap);
    bias_ = std::clamp(bias_ * std::pow(ratio, bias_gain), least_bias, 1.0);
  }

  /// The floor below which the objective at y is rounding.
  [[nodiscard]] double rounding_at(ConstSpan y) const {
    const double varying =
        form_.communicator().sum(sum_over(form_.layout.columns.counted(), [&](Index j) {
          return view_.model.rounding_per_unit[j] * std::abs(y[j]);
        }));
    return view_.model.rounding + std::min(varying, largest_floor_growth * view_.model.rounding);
  }

  /// Replaces the free block by the prox step of its copy, whose zeros are exact.
  void adopt_copy(PenaltyCopy copy, double primal_weight) {
    const Range rows = form_.layout.blocks[copy.slack].range;
    const Range columns = form_.layout.blocks[copy.original].range;
    const Span y = slice(trial_.y.write(), columns);
    Array<double> moved(y.size(), 0.0);
    if (!rows.empty()) {
      std::ranges::copy(slice(trial_.lambda.read(), rows), moved.begin());
      scaled_.step_v(rows.begin, y, 1 / primal_weight, moved);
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
  [[nodiscard]] double slack_mismatch(double primal_weight) const {
    const ConstSpan weights = scaled_.rows.steps();
    const ConstSpan v = trial_.v.read();
    std::array<double, 2> sums = {0, 0};
    Array<double> moved;
    const auto measure = [&](Range part) {
      const ConstSpan lambda = slice(trial_.lambda.read(), part);
      moved.assign(lambda.begin(), lambda.end());
      scaled_.step_v(part.begin, slice(v, part), 1 / primal_weight, moved);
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
  RegressionView view_;
  Findings& findings_;
  std::optional<PenaltyCopy> copy_;
  double tolerance_;
  bool keeps_latest_;
  RoundingRisk risk_;
  Proof proof_;
  DualProjection projection_;
  Point trial_;
  Point best_;  ///< Its y and its multiplier may come from different iterations.
  Array<double> s_;
  double lower_bound_ = 0;  ///< An estimate. No loss is negative.
  double bias_ = 0.5;
  double objective_ = infinity;
  double rounding_ = 0;
  double dual_leftover_ = 0;
  double largest_leftover_ = 0;
  double forgiven_objective_ = infinity;
  double proved_bound_ = 0;
  std::optional<double> proved_gap_;  ///< Until the run ends, set only if within the tolerance.
  Index next_proof_ = 0;
};

}  // namespace

std::unique_ptr<RegressionCheck> make_duality_gap_check(const ScaledProblem& scaled,
                                                        const RegressionForm& regression,
                                                        CheckSettings settings) {
  return std::make_unique<DualityGap>(scaled, regression, settings);
}

}  // namespace cleave::regression
