#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "models/regression/finish/finish.hpp"
#include "models/regression/finish/newton/line_search.hpp"
#include "models/regression/finish/newton/stepper.hpp"

namespace cleave::regression {
namespace {

/// After a failure, the scheme runs this many times as long as it has, and this much more, before
/// the next attempt.
constexpr Index retry_growth = 4;
constexpr Index retry_delay = 100;
/// If the check rejects a solution, the next aims this much lower, down to this share of the
/// tolerance.
constexpr double refinement = 100;
constexpr double finest_goal = 1e-8;
// Shares of the objective.
constexpr double all_digits = 1e-24;    ///< A decrease at which the coefficients have 12 digits.
constexpr double visible_gain = 1e-14;  ///< A smaller fall of the objective may be its rounding.
constexpr double rounding_decrease =
    1e-13;  ///< Below it, the objective cannot guide a line search.
constexpr double tolerated_rise = 1e-12;
constexpr double drifting_decrease =
    1e-8;  ///< Below it, a step that still moves margins has no minimum ahead.
/// The slope at a step's end, over the decrease, is 0 for a parabola. Outside these bounds the line
/// is searched.
constexpr double overshoot = 0.5;
constexpr double undershoot = -0.25;
constexpr double longest_search = 1e6;
/// Near a minimum the steps vanish. Where there is none, each adds about 1 to some margins, and
/// surely this.
constexpr double drifting_move = 0.1;
/// A row that is being separated has a slope below this many times the last decrease.
constexpr double drifting_slope = 10;
constexpr int newton_step_limit = 1000;
constexpr int newton_patience = 3;  ///< Steps with no gain.

/// For a smooth loss, with the penalty on y itself: proximal Newton steps on the columns in use
/// (Lee, Sun and Saunders, 2014). With g and H the loss's gradient and Hessian, a step goes towards
///
///     argmin_x  g.(x - y) + (x - y)' H (x - y) / 2 + penalty(x),
///
/// which Stepper finds, and a line search mends its length where the model is poor.
class NewtonFinish final : public Finish {
 public:
  explicit NewtonFinish(const FinishContext& context)
      : view_(context.view), hessian_(context.hessian), tolerance_(context.tolerance) {}

  [[nodiscard]] bool starts_cold() const override { return true; }

  [[nodiscard]] std::optional<Quality> progress() const override { return progress_; }

  Outcome attempt(const Finisher::Occasion& occasion, const Budget& phases) override {
    const Index iterations = occasion.iterations;
    const StepBudget budget = steps_of("newton", phases);
    const bool is_due = last_y_ || is_resumed_ || occasion.is_optimal || iterations == 0 ||
                        iterations >= next_attempt_;
    if (!is_due || view_.columns().global_size() == 0 || !budget()) return {};
    next_attempt_ = retry_growth * iterations + retry_delay;
    // An attempt that does not refine the last depends on nothing but what a checkpoint holds.
    const bool is_refining = last_y_.has_value();
    if (!is_refining) {
      stepper_ = std::make_unique<Stepper>(view_, hessian_);
      gap_goal_ = tolerance_ / 2;
      is_drifting_ = false;
      last_y_ = is_resumed_ ? reached_ : stepper_->foresee();
    }
    Expansion here(view_, tolerance_);
    here.take(last_y_ ? ConstSpan(*last_y_) : occasion.from.y.read());
    last_y_.reset();

    Outcome outcome;
    hessian_.y.clear();
    const bool is_solved = descend(here, budget);
    progress_.reset();
    is_resumed_ = false;
    outcome.can_refine = is_solved && gap_goal_ > finest_goal * tolerance_;
    if (outcome.can_refine) {
      last_y_.emplace(here.y().begin(), here.y().end());
      gap_goal_ /= refinement;
    }
    if (is_solved) stepper_->keep_solution(here);
    outcome.note = fmt::format("Polished by Newton's method, on {} of the columns.",
                               fmt::group_digits(stepper_->column_count()));
    if (view_.whole) {
      outcome.note =
          fmt::format("Polished by Newton's method, on all the data, with the solver {}.",
                      view_.whole->back_end().name);
      if (is_solved && !outcome.can_refine) outcome.last_word = unprovable_with_many_columns;
    }
    if (is_drifting_) outcome.drift = drift_;
    // A step that the objective cannot show may still make the multiplier feasible.
    const bool is_final =
        !outcome.can_refine || (is_refining && decrease_ < rounding_decrease * here.objective());
    // Rows that are being separated have slopes that tend to 0, as a feasible multiplier's must be.
    outcome.candidate = std::move(here).release(is_drifting_ ? drifting_slope * decrease_ : 0);
    outcome.candidate->is_final = is_final;
    return outcome;
  }

  void archive(Archive& archive) override {
    archive.scalars("polish", next_attempt_);
    if (view_.whole) archive_point_reached(archive);
    archive.list("hessian_columns", hessian_.columns);
    archive.list("hessian_y", hessian_.y);
    archive.list("hessian_pull", hessian_.negative_gradient);
    DenseMatrix upper{std::ssize(hessian_.columns), std::ssize(hessian_.columns),
                      hessian_.upper->values};
    archive.list("hessian", upper.values);
    if (archive.is_reading()) hessian_.upper = std::make_shared<DenseMatrix>(std::move(upper));
  }

 private:
  /// Newton's method needs only its point to go on, though not bit for bit.
  void archive_point_reached(Archive& archive) {
    bool is_under_way = progress_.has_value();
    archive.scalars("newton", is_under_way);
    if (!is_under_way) return;
    reached_.resize(view_.columns().size());
    archive.vector("newton_y", Side::columns, reached_);
    is_resumed_ = archive.is_reading();
  }

  /// Returns whether it stopped because the goal was reached.
  bool descend(Expansion& here, const StepBudget& budget) {
    Expansion trial(view_, tolerance_);
    double least_decrease = infinity;
    for (int count = 0, idle = 0;
         count < newton_step_limit && idle < newton_patience && !is_separated(here); ++count) {
      const double gap = here.estimated_gap();
      const bool is_close = gap <= gap_goal_ * here.objective();
      if (view_.whole) {
        progress_ = {here.objective(), gap / here.objective(), 0, 0};
        reached_.assign(here.y().begin(), here.y().end());
      }
      stepper_->prepare(here);
      const bool wants_digits =
          stepper_->is_direct() || stepper_->is_tiny() || view_.model.may_drift;
      if (is_close && !wants_digits) return true;
      // The coefficients' error is the root of the objective's.
      const bool wants_all = stepper_->is_tiny() && !is_drifting_;
      const double goal =
          (wants_all ? all_digits : std::max(square(tolerance_), all_digits)) * here.objective();
      const Stepper::Step step =
          stepper_->step(here, goal, is_close ? 0 : gap_goal_ * here.objective() / gap);
      decrease_ = step.decrease;
      if (!(step.decrease > 0) || (is_close && step.decrease <= goal)) return is_close;

      const double before = here.objective();
      if (!move(here, step, trial, budget)) return false;
      const bool has_gained =
          here.objective() < before * (1 - visible_gain) || step.decrease < least_decrease / 2;
      idle = has_gained ? 0 : idle + 1;
      least_decrease = std::min(least_decrease, step.decrease);
    }
    return false;
  }

  /// Takes the step, or the best part or multiple of it. Returns whether it could.
  bool move(Expansion& here, const Stepper::Step& step, Expansion& trial,
            const StepBudget& budget) {
    if (!budget()) return false;
    trial.take(step.target);
    const double far_slope = trial.slope_along(here.y(), step.target) / step.decrease;
    const bool is_too_long =
        !(far_slope < overshoot && trial.objective() <= here.objective() * (1 + tolerated_rise));
    // Under l1, only the step as it is has exact zeros.
    const bool is_too_short = far_slope < undershoot && view_.model.l1 == 0;
    const bool is_above_rounding = step.decrease > rounding_decrease * here.objective();
    double length = 1;
    if (is_too_long && !is_above_rounding) return false;
    if ((is_too_long || is_too_short) && is_above_rounding) {
      length = search_line(view_, here, trial, is_too_long ? 1 : longest_search);
      if (length == 0 || !budget()) return false;
      if (length != 1)
        trial.take(combination(here.y(), length, combination(step.target, -1, here.y())));
      if (!(trial.objective() <= here.objective() * (1 + tolerated_rise))) return false;
    }
    stepper_->observe(length);
    if (view_.model.may_drift && step.decrease < drifting_decrease * here.objective()) {
      const bool drifts = moves_margins(here, trial);
      if (drifts) drift_ = combination(trial.y(), -1, here.y());
      is_drifting_ = drifts || (is_drifting_ && !is_above_rounding);
    }
    std::swap(here, trial);
    return true;
  }

  [[nodiscard]] bool is_separated(const Expansion& here) const {
    return view_.model.separates &&
           view_.communicator().all(view_.model.separates(here.residuals()));
  }

  [[nodiscard]] bool moves_margins(const Expansion& from, const Expansion& to) const {
    const auto is_near = [](double a, double b) { return std::abs(a - b) < drifting_move; };
    return !view_.communicator().all(std::ranges::equal(from.residuals(), to.residuals(), is_near));
  }

  const RegressionView& view_;
  KeptHessian& hessian_;
  std::unique_ptr<Stepper> stepper_;
  double tolerance_;
  double gap_goal_ = 0;
  Index next_attempt_ = 0;
  std::optional<Array<double>> last_y_;  ///< Set if the next attempt is to go on from it.
  double decrease_ = 0;
  bool is_drifting_ = false;
  // Only for a model that `solves_whole`, whose steps may take long.
  std::optional<Quality> progress_;
  Array<double> reached_;
  bool is_resumed_ = false;
  Array<double> drift_;  ///< The last step that moved margins.
};

}  // namespace

std::unique_ptr<Finish> make_newton_finish(const FinishContext& context) {
  return std::make_unique<NewtonFinish>(context);
}

}  // namespace cleave::regression
