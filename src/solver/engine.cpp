#include "solver/engine.hpp"

#include <fmt/core.h>

#include "parallel/petsc.hpp"
#include "problem/check.hpp"
#include "solver/duality_gap.hpp"
#include "solver/norm.hpp"
#include "solver/plan.hpp"
#include "solver/polish/polish.hpp"
#include "solver/residuals.hpp"
#include "solver/restarts.hpp"
#include "solver/scaling.hpp"
#include "solver/stopping.hpp"
#include "solver/warm_start.hpp"

namespace cleave {
namespace {

std::unique_ptr<Judge> make_judge(const ScaledProblem& scaled, const Hints& hints,
                                  const Options& options) {
  const JudgeSettings settings{options.tolerance, options.as_published};
  return hints.rounding ? make_duality_gap_judge(scaled, hints, settings)
                        : make_residual_judge(scaled, settings);
}

std::unique_ptr<polish::Polish> make_polish(const ScaledProblem& scaled, const Hints& hints,
                                            const Options& options) {
  if (!options.polish || options.as_published || !hints.regression) return nullptr;
  return hints.regression->is_smooth ? polish::make_newton_polish(scaled, *hints.regression,
                                                                  options.tolerance, hints.hessian)
                                     : polish::make_kink_polish(scaled, *hints.regression);
}

std::optional<double> known_weight(const Communicator& communicator, const Hints& hints,
                                   const Result* start) {
  const double earlier = communicator.max(start == nullptr ? 0 : start->rho0);
  return earlier > 0 ? earlier : hints.weight;
}

class Engine {
 public:
  Engine(const Problem& problem, const Hints& hints, const Options& options, const Result* start)
      : problem_(problem),
        hints_(hints),
        options_(options),
        start_(start),
        form_(problem, alternates(options.method) && !hints.by_consensus),
        scaled_(scale(form_, hints, options)),
        plan_(make_plan(problem, scaled_, hints, options,
                        known_weight(form_.communicator(), hints, start))),
        scheme_(*plan_.scheme),
        restarts_(plan_.longest_run),
        judge_(make_judge(scaled_, hints, options)),
        is_watched_(form_.communicator().any(options.on_iteration != nullptr)),
        polish_(make_polish(scaled_, hints, options)) {}

  Solution run() {
    announce();
    std::optional<Status> status;
    {
      Point first = start_ == nullptr ? Point::zero(form_.layout, false)
                                      : point_of(*start_, problem_, form_.layout);
      const bool is_free_to_choose = options_.method == Method::automatic && !hints_.by_consensus;
      if (polish_ && is_free_to_choose && polish_->starts_cold()) status = try_polish(first);
      if (!status) start(first);
    }
    // A warm start may be good enough as it is.
    for (bool at_once = start_ != nullptr; !status; at_once = false) {
      if (!at_once) iterate_until(next_check_after(standing_.iterations));
      status = record(judge_->assess(scheme_.point(), scheme_.weight(), standing_.iterations));
      if (polish_ && status.value_or(Status::optimal) == Status::optimal)
        status = try_polish(scheme_.point(), status);
      if (!status) guard_norm();
    }
    return conclude(*status);
  }

 private:
  void say(Severity severity, std::string_view text) {
    if (options_.on_message && !text.empty())
      form_.error.attempt([&] { options_.on_message(severity, text); });
  }

  void announce() {
    form_.error.throw_everywhere(form_.communicator());
    for (const std::string& warning : plan_.warnings) say(Severity::warning, warning);
  }

  void start(Point& first) {
    say(Severity::note, fmt::format("Iterating with {}, {}.", plan_.name, plan_.description));
    if (!hints_.by_consensus) complete_norms(scaled_);
    if (start_ != nullptr && hints_.regression)
      complete_start(scaled_, *hints_.regression, plan_.first_weight, first);
    scheme_.start(first, plan_.first_weight);
  }

  [[nodiscard]] Index next_check_after(Index iterations) const {
    const Index next = next_check(iterations, options_);
    return is_watched_ ? std::min(next, iterations + 1) : next;
  }

  void iterate_until(Index check) {
    while (standing_.iterations < check && !standing_.out_of_time) {
      Tally tally;
      tally[Tally::Entry::out_of_time] = is_out_of_time() ? 1 : 0;
      tally[Tally::Entry::failed] = form_.error.is_held() ? 1 : 0;
      const bool ends_run =
          !options_.as_published && restarts_.is_due(scheme_.run_length(), own_iterations());
      scheme_.step(ends_run, tally);
      ++standing_.iterations;
      standing_.out_of_time = tally[Tally::Entry::out_of_time] > 0;
      if (tally[Tally::Entry::failed] > 0) form_.error.throw_everywhere(form_.communicator());
      restarts_.observe(scheme_.run_length(), tally[Tally::Entry::movement]);
      if (ends_run) scheme_.restart(rebalanced_weight(scaled_, scheme_, judge_->weight_bias()));
    }
  }

  [[nodiscard]] bool is_out_of_time() const {
    return options_.time_limit && hints_.stopwatch.seconds() >= *options_.time_limit;
  }

  /// Reports an assessment, and says why the run ends if it does.
  std::optional<Status> record(const Assessment& assessment) {
    standing_.record(assessment);
    report_progress();
    return reason_to_stop(standing_, options_, form_.b.cost());
  }

  /// Returns the status afterwards. A polish that fails changes nothing.
  std::optional<Status> try_polish(const Point& from, std::optional<Status> status = {}) {
    const auto budget = [this] {
      if (options_.time_limit) standing_.out_of_time = form_.communicator().any(is_out_of_time());
      if (standing_.out_of_time || standing_.iterations == options_.max_iterations) return false;
      ++standing_.iterations;
      ++polish_steps_;
      return true;
    };
    for (bool goes_on = true; goes_on;) {
      polish::Polish::Outcome outcome =
          polish_->attempt(from, own_iterations(), status.has_value(), budget);
      if (!outcome.candidate) {
        say(Severity::note, outcome.note);
        break;
      }
      const Assessment assessment =
          judge_->confirm(std::move(*outcome.candidate), standing_.iterations);
      if (assessment.verdict == Status::optimal) {
        say(Severity::note, outcome.note);
        say(Severity::warning, outcome.warning);
      }
      status = record(assessment);
      goes_on = !status && outcome.can_refine;
    }
    return status;
  }

  [[nodiscard]] Index own_iterations() const { return standing_.iterations - polish_steps_; }

  void report_progress() {
    const Progress& progress = history_.emplace_back(
        Progress{standing_.iterations, hints_.stopwatch.seconds(), standing_.assessment.quality});
    Decision decision = Decision::go_on;
    form_.error.attempt([&] {
      if (options_.on_progress) options_.on_progress(progress);
      if (!options_.on_iteration) return;
      decision = options_.on_iteration(
          {progress, [this](std::string_view name) { return block_named(name); }});
    });
    form_.error.throw_everywhere(form_.communicator());
    standing_.interrupted = is_watched_ && form_.communicator().any(decision == Decision::stop);
  }

  [[nodiscard]] Array<double> block_named(std::string_view name) const {
    const auto block = std::ranges::find(problem_.blocks(), name, &Problem::Block::name);
    if (block == problem_.blocks().end())
      throw InputError(fmt::format("this rank has no block '{}'", name));
    return block_of(judge_->best(), form_.layout.blocks[block - problem_.blocks().begin()]);
  }

  /// A norm that is too small makes the iteration swing along the very direction that proves it so.
  void guard_norm() {
    if (options_.as_published || hints_.by_consensus ||
        standing_.improved_at == standing_.iterations)
      return;
    const double seen = stretch(scaled_, scheme_.point().y.read(), scheme_.anchor().y.read());
    if (!(seen > 1.001 * scaled_.norm)) return;
    scaled_.norm = 1.05 * seen;
    scheme_.start(judge_->best(), scheme_.weight());
  }

  Solution conclude(Status status) {
    Solution solution = collect_solution(problem_, scaled_, judge_->best(),
                                         {.status = status,
                                          .quality = judge_->best_quality(),
                                          .iterations = standing_.iterations,
                                          .polish_steps = polish_steps_,
                                          .method = std::string(plan_.name),
                                          .ranks = form_.communicator().size(),
                                          .history = std::move(history_)});
    solution.result.rho0 = scheme_.weight();
    return solution;
  }

  const Problem& problem_;
  const Hints& hints_;
  const Options& options_;
  const Result* start_;
  StandardForm form_;
  ScaledProblem scaled_;
  Plan plan_;
  Scheme& scheme_;
  RestartRule restarts_;
  std::unique_ptr<Judge> judge_;
  bool is_watched_;  ///< Some rank wants to see every iteration.
  std::unique_ptr<polish::Polish> polish_;
  Index polish_steps_ = 0;
  Standing standing_;
  std::vector<Progress> history_;
};

}  // namespace

Solution run_engine(const Problem& problem, const Hints& hints, const Options& options,
                    const Result* start) {
  const Communicator communicator(problem.communicator());
  const PetscScope petsc;
  agree(communicator, [&] { options.check(); });
  check_problem(problem);
  Solution solution = Engine(problem, hints, options, start).run();
  stamp(communicator, hints.stopwatch, solution.result.summary);
  return solution;
}

}  // namespace cleave
