#include "engine/engine.hpp"

#include <fmt/core.h>

#include "engine/checkpointer.hpp"
#include "engine/finisher.hpp"
#include "engine/reporter.hpp"
#include "engine/restarts.hpp"
#include "engine/stage.hpp"
#include "engine/termination.hpp"
#include "engine/timing.hpp"
#include "methods/plan.hpp"
#include "models/general/residual_check.hpp"
#include "models/regression/check/duality_gap.hpp"
#include "models/regression/finish/barrier/barrier_finish.hpp"
#include "models/regression/warm_start.hpp"
#include "parallel/petsc.hpp"
#include "problem/check.hpp"
#include "problem/metrics/norm.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave {
namespace {

std::unique_ptr<ConvergenceCheck> make_judge(const ScaledProblem& scaled, const Hints& hints,
                                             const Options& options) {
  const CheckSettings settings{options.tolerance, options.as_published};
  if (hints.make_judge) return hints.make_judge(scaled, settings);
  return hints.rounding ? make_duality_gap_check(scaled, hints, settings)
                        : make_residual_check(scaled, settings);
}

std::unique_ptr<regression::Polish> make_polish(const ScaledProblem& scaled, const Hints& hints,
                                                const Options& options) {
  if (!options.polish || options.as_published || !hints.regression) return nullptr;
  const RegressionForm& regression = *hints.regression;
  return regression::with_precise_finish(
      regression.is_smooth
          ? regression::make_newton_finish(scaled, regression, options.tolerance, hints.hessian)
          : regression::make_kinked_finish(scaled, regression),
      scaled, regression, options.tolerance);
}

/// A checkpoint remembers it, as each polish has a state of its own.
std::string_view name_of_finish(const regression::Polish* polish, const Hints& hints) {
  if (polish == nullptr || !hints.regression) return "";
  return hints.regression->is_smooth ? "newton" : "kink";
}

std::optional<double> known_weight(const Communicator& communicator, const Hints& hints,
                                   const Result* start) {
  const double earlier = communicator.max(start == nullptr ? 0 : start->rho0);
  return earlier > 0 ? earlier : hints.primal_weight;
}

class Engine {
 public:
  Engine(const Problem& problem, const Hints& hints, const Options& options, const Result* start)
      : problem_(problem),
        hints_(hints),
        options_(options),
        form_(problem, alternates(options.method) && !hints.by_consensus),
        scaled_(scale(form_, hints, options)),
        plan_(make_plan(problem, scaled_, hints, options,
                        known_weight(form_.communicator(), hints, start))),
        scheme_(*plan_.scheme),
        restarts_(plan_.longest_run),
        check_(make_judge(scaled_, hints, options)),
        polish_(make_polish(scaled_, hints, options)),
        reporter_(problem, form_, options, hints.stopwatch),
        checkpointer_(problem, scaled_, hints, options, plan_.name,
                      name_of_finish(polish_.get(), hints)),
        first_(start == nullptr ? Point::zero(form_.layout, true)
                                : point_of(*start, problem, form_.layout)),
        is_warm_(start != nullptr) {
    const bool is_free_to_choose = options.method == Method::automatic && !hints.by_consensus;
    if (polish_ && is_free_to_choose && polish_->starts_cold()) stage_ = Stage::cold_polish;
  }

  /// Takes the checkpoint's state, if there is one. After UnfitState the engine is of no use.
  void resume() {
    form_.error.throw_everywhere(form_.communicator());
    const bool has_state = checkpointer_.load([this](Archive& archive) {
      visit_state(archive);
      if (archive.version() == 1) distrust_progress();
    });
    if (!has_state) return;
    is_repeating_polish_ = stage_ == Stage::cold_polish;
    if (stage_ > Stage::start) first_ = {};
    if (stage_ == Stage::polish_optimum && !is_proved_again()) {
      stage_ = Stage::polish;
      distrust_progress();
    }
    reporter_.say(Severity::note, fmt::format("Resuming after iteration {}.", state_.iterations));
  }

  /// Takes only the checkpoint's point and its past, for this reason.
  void salvage(std::string_view reason) {
    checkpointer_.salvage(first_, [this](Archive& archive) { visit_past(archive); });
    is_warm_ = true;
    reporter_.say(Severity::note,
                  fmt::format("Resuming after iteration {}, from its point as a warm start: {}.",
                              state_.iterations, reason));
  }

  Solution run() {
    for (const std::string& warning : plan_.warnings) reporter_.say(Severity::warning, warning);
    std::optional<Status> status;
    while (!status) status = take_stage();
    return conclude(*status);
  }

 private:
  /// Says why the run ends, if it does.
  std::optional<Status> take_stage() {
    if (stage_ == Stage::start) start();
    if (stage_ == Stage::iterate) {
      iterate();
      const std::optional<Status> status =
          record(check_->assess(scheme_.point(), scheme_.primal_weight(), state_.iterations));
      if (status == Status::numerical_error && polish_ && polish_->takes_over())
        return try_polish().value_or(*status);
      if (status && status != Status::optimal) return status;
      stage_ = status ? Stage::polish_optimum : Stage::polish;
    }
    const std::optional<Status> status = try_polish();
    if (status) return status;
    if (stage_ == Stage::polish) {
      guard_norm();
      follow_advice();
      schedule_check();
    }
    stage_ = stage_ == Stage::cold_polish ? Stage::start : Stage::iterate;
    return {};
  }

  void start() {
    reporter_.say(Severity::note,
                  fmt::format("Iterating with {}, {}.", plan_.name, plan_.description));
    if (!hints_.by_consensus) complete_norms(scaled_);
    if (is_warm_ && hints_.regression)
      complete_start(scaled_, *hints_.regression, plan_.first_primal_weight, first_);
    // A cold start leaves the zeros of the scheme's own point untouched, and so without memory.
    scheme_.start(is_warm_ ? first_ : scheme_.point(), plan_.first_primal_weight);
    first_ = {};
    // A warm start may be good enough as it is.
    next_check_ = state_.iterations;
    if (!is_warm_) schedule_check();
    stage_ = Stage::iterate;
  }

  void schedule_check() {
    const Index now = state_.iterations;
    next_check_ =
        reporter_.is_watched() ? now + 1 : state_.assessment.next_check.value_or(next_check(now));
  }

  void follow_advice() {
    const std::optional<double> primal_weight = state_.assessment.primal_weight;
    if (primal_weight && !scheme_.has_anchor()) scheme_.restart(*primal_weight);
  }

  void iterate() {
    while (state_.iterations < next_check_ && !must_stop()) {
      IterationFlags flags = vote();
      const bool ends_run = !options_.as_published && scheme_.has_anchor() &&
                            restarts_.is_due(scheme_.run_length(), own_iterations());
      scheme_.step(ends_run, flags);
      ++state_.iterations;
      heed(flags);
      restarts_.observe(scheme_.run_length(), flags[IterationFlags::Entry::movement]);
      if (ends_run)
        scheme_.restart(rebalanced_primal_weight(scaled_, scheme_, check_->primal_weight_bias()));
      if (flags[IterationFlags::Entry::save_is_due] > 0 && !must_stop()) save();
    }
    scheme_.catch_up();
    // The check that follows is off the schedule, so a resumed run must not know of it.
    if (must_stop()) save_for_good();
  }

  /// What this rank has to tell the others.
  IterationFlags vote() {
    IterationFlags flags;
    const bool is_late = options_.time_limit && hints_.stopwatch.seconds() >= *options_.time_limit;
    flags[IterationFlags::Entry::out_of_time] = is_late ? 1 : 0;
    form_.error.attempt([&] {
      flags[IterationFlags::Entry::interrupted] =
          options_.is_interrupted && options_.is_interrupted() ? 1 : 0;
    });
    flags[IterationFlags::Entry::save_is_due] = checkpointer_.is_due() ? 1 : 0;
    flags[IterationFlags::Entry::failed] = form_.error.is_held() ? 1 : 0;
    return flags;
  }

  /// Takes in the sum of the votes.
  void heed(IterationFlags& flags) {
    state_.out_of_time = state_.out_of_time || flags[IterationFlags::Entry::out_of_time] > 0;
    state_.signalled = state_.signalled || flags[IterationFlags::Entry::interrupted] > 0;
    if (flags[IterationFlags::Entry::failed] > 0)
      form_.error.throw_everywhere(form_.communicator());
  }

  [[nodiscard]] bool must_stop() const {
    return state_.out_of_time || state_.signalled ||
           (options_.max_iterations && state_.iterations >= *options_.max_iterations);
  }

  /// Reports an assessment, and says why the run ends if it does.
  std::optional<Status> record(const Assessment& assessment) {
    state_.record(assessment);
    state_.interrupted = reporter_.report(state_.iterations, assessment.quality, *check_);
    return reason_to_stop(state_, options_, form_.b.cost());
  }

  /// Returns the status afterwards. A polish that fails changes nothing.
  std::optional<Status> try_polish() {
    std::optional<Status> status;
    if (stage_ == Stage::polish_optimum) status = Status::optimal;
    const Index steps_before = polish_steps_;
    const auto budget = [&] {
      // A polish has no state to save, so a resumed run repeats it from here.
      if (polish_steps_ == steps_before) save();
      IterationFlags flags = vote();
      form_.communicator().sum_each(flags.values());
      heed(flags);
      if (must_stop()) {
        is_saved_for_good_ = true;
        return false;
      }
      ++state_.iterations;
      ++polish_steps_;
      return true;
    };
    for (bool goes_on = polish_ != nullptr; goes_on;) {
      regression::Polish::Outcome outcome =
          polish_->attempt(stage_ == Stage::cold_polish ? first_ : scheme_.point(),
                           own_iterations(), status.has_value(), budget);
      if (!outcome.candidate) {
        reporter_.say(Severity::note, outcome.note);
        break;
      }
      if (is_repeating_polish_ && must_stop()) keep_progress(outcome.candidate->point);
      const Assessment assessment =
          check_->confirm(std::move(*outcome.candidate), state_.iterations);
      if (assessment.verdict == Status::optimal) reporter_.say(Severity::note, outcome.note);
      status = record(assessment);
      if (!status && !outcome.last_word.empty()) {
        reporter_.say(Severity::warning, outcome.last_word);
        status = Status::numerical_error;
      }
      goes_on = !status && outcome.can_refine;
    }
    is_repeating_polish_ = false;
    return status && state_.signalled ? Status::interrupted : status;
  }

  /// A polish that is cut short for the second time may never fit in one run, so the next goes on
  /// from its point.
  void keep_progress(const Point& reached) {
    first_.assign(reached);
    is_warm_ = true;
    checkpointer_.save([this](Archive& archive) { visit_state(archive); });
  }

  [[nodiscard]] Index own_iterations() const { return state_.iterations - polish_steps_; }

  /// A norm that is too small makes the iteration swing along the very direction that proves it so.
  void guard_norm() {
    if (options_.as_published || hints_.by_consensus || hints_.structure != nullptr ||
        state_.improved_at == state_.iterations)
      return;
    const double seen = stretch(scaled_, scheme_.point().y.read(), scheme_.anchor().y.read());
    if (!(seen > 1.001 * scaled_.norm)) return;
    scaled_.norm = 1.05 * seen;
    scheme_.start(check_->best(), scheme_.primal_weight());
  }

  void save() {
    if (!is_saved_for_good_) checkpointer_.save([this](Archive& archive) { visit_state(archive); });
  }

  void save_for_good() {
    save();
    is_saved_for_good_ = true;
  }

  /// A judge proves its bound again as it reads it. Only a polish has a use for an old verdict.
  [[nodiscard]] bool is_proved_again() const {
    return polish_ && check_->best_quality().gap <= options_.tolerance / (1 + options_.tolerance);
  }

  /// No later error would improve on that of a false bound, and the run would seem to stall.
  void distrust_progress() {
    state_.improved_at = state_.iterations;
    state_.improved_to = infinity;
  }

  void visit_past(Archive& archive) {
    archive.scalars("counts", state_.iterations, polish_steps_);
    reporter_.archive(archive);
  }

  void visit_course(Archive& archive) {
    archive_stage(archive, stage_);
    // Version 1 does not say which metric its norms belong to.
    if (archive.version() == 1 && stage_ > Stage::start && !hints_.by_consensus)
      complete_norms(scaled_);
    double norm = scaled_.norm;
    const auto visit = [&](auto&... leading) {
      archive.scalars("engine", leading..., plan_.first_primal_weight, next_check_, is_warm_,
                      state_.improved_at, state_.improved_to, norm, scaled_.lead_norm);
    };
    Index place_of_stage = 0;
    archive.version() == 1 ? visit(place_of_stage) : visit();
    scaled_.norm = std::max(scaled_.norm, norm);
  }

  void visit_state(Archive& archive) {
    visit_past(archive);
    visit_course(archive);
    if (polish_) polish_->archive(archive);
    if (stage_ == Stage::cold_polish) {
      archive.point("point", first_);
      return;
    }
    restarts_.archive(archive);
    scheme_.archive(archive);
    check_->archive(archive);
  }

  Solution conclude(Status status) {
    if (status != state_.assessment.verdict && status != Status::optimal) check_->conclude();
    form_.error.throw_everywhere(form_.communicator());
    Solution solution = collect_solution(problem_, scaled_, check_->best(),
                                         {.status = status,
                                          .quality = check_->best_quality(),
                                          .iterations = state_.iterations,
                                          .polish_steps = polish_steps_,
                                          .method = std::string(plan_.name),
                                          .ranks = form_.communicator().size(),
                                          .history = reporter_.take_history()});
    solution.result.rho0 = scheme_.primal_weight();
    return solution;
  }

  const Problem& problem_;
  const Hints& hints_;
  const Options& options_;
  StandardForm form_;
  ScaledProblem scaled_;
  Plan plan_;
  Scheme& scheme_;
  RestartRule restarts_;
  std::unique_ptr<ConvergenceCheck> check_;
  std::unique_ptr<regression::Polish> polish_;
  Reporter reporter_;
  Checkpointer checkpointer_;

  Point first_;  ///< Until the scheme starts.
  bool is_warm_;
  Stage stage_ = Stage::start;
  Index next_check_ = 0;
  Index polish_steps_ = 0;
  TerminationState state_;
  bool is_repeating_polish_ = false;
  bool is_saved_for_good_ =
      false;  ///< What follows only ends this run, and is no part of the next.
};

Solution resume_and_run(const Problem& problem, const Hints& hints, const Options& options,
                        const Result* start) {
  std::optional<Engine> engine(std::in_place, problem, hints, options, start);
  try {
    engine->resume();
  } catch (const UnfitState& misfit) {
    // A part of the state may have been read, and none of that must stay.
    if (hints.hessian) *hints.hessian = {};
    engine.emplace(problem, hints, options, start).salvage(misfit.what());
  }
  return engine->run();
}

}  // namespace

Solution run_engine(const Problem& problem, const Hints& hints, const Options& options,
                    const Result* start) {
  const Communicator communicator(problem.communicator());
  const PetscScope petsc;
  agree(communicator, [&] { options.check(); });
  check_problem(problem);
  Solution solution = resume_and_run(problem, hints, options, start);
  stamp(communicator, hints.stopwatch, solution.result.summary);
  return solution;
}

}  // namespace cleave
