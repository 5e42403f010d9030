#include "solver/engine.hpp"

#include <fmt/core.h>

#include "methods/halpern.hpp"
#include "methods/parpd.hpp"
#include "parallel/petsc.hpp"
#include "problem/check.hpp"
#include "solver/duality_gap.hpp"
#include "solver/norm.hpp"
#include "solver/restarts.hpp"
#include "solver/scaling.hpp"
#include "solver/stopping.hpp"

namespace cleave {
namespace {

class Engine {
 public:
  Engine(const Problem& problem, const Hints& hints, const Options& options)
      : problem_(problem),
        hints_(hints),
        options_(options),
        form_(problem),
        scaled_(scale(form_, hints.metric.value_or(MetricKind::diagonal), hints)),
        method_(options.method == Method::automatic ? Method::halpern : options.method),
        scheme_(method_ == Method::halpern ? make_halpern(scaled_) : make_parpd(scaled_)),
        restarts_(method_ == Method::halpern ? 0.36 : 0.2),
        judge_(make_duality_gap_judge(scaled_, hints, options.tolerance)) {}

  Solution run() {
    note(fmt::format("Iterating with {}, {}.", to_string(method_), describe_metrics(scaled_)));
    scheme_->start(scheme_->point(), options_.rho0.value_or(hints_.weight.value_or(1)));
    std::optional<Status> status;
    while (!status) {
      iterate_until(next_check(standing_.iterations, options_));
      judge_point();
      report_progress();
      status = reason_to_stop(standing_, options_, form_.b.cost());
      if (!status) guard_norm();
    }
    return collect_solution(problem_, scaled_, judge_->best(), summarise(*status));
  }

 private:
  void note(std::string_view text) {
    if (options_.on_message) form_.error.attempt([&] { options_.on_message(Severity::note, text); });
  }

  void iterate_until(Index check) {
    while (standing_.iterations < check && !standing_.out_of_time) {
      Tally tally;
      tally[Tally::out_of_time] = is_out_of_time() ? 1 : 0;
      tally[Tally::failed] = form_.error.is_held() ? 1 : 0;
      const bool ends_run = restarts_.is_due(scheme_->run_length(), standing_.iterations);
      scheme_->step(ends_run, tally);
      ++standing_.iterations;
      standing_.out_of_time = tally[Tally::out_of_time] > 0;
      if (tally[Tally::failed] > 0) form_.error.throw_everywhere(form_.communicator());
      restarts_.observe(scheme_->run_length(), tally[Tally::movement]);
      if (ends_run) scheme_->restart(rebalanced_weight(scaled_, *scheme_));
    }
  }

  [[nodiscard]] bool is_out_of_time() const {
    return options_.time_limit && hints_.stopwatch.seconds() >= *options_.time_limit;
  }

  void judge_point() {
    standing_.record(judge_->assess(scheme_->point(), scheme_->weight(), standing_.iterations));
  }

  void report_progress() {
    const Progress& progress = history_.emplace_back(
        Progress{standing_.iterations, hints_.stopwatch.seconds(), standing_.assessment.quality});
    if (options_.on_progress) form_.error.attempt([&] { options_.on_progress(progress); });
    form_.error.throw_everywhere(form_.communicator());
  }

  /// A norm that is too small makes the iteration swing along the very direction that proves it so.
  void guard_norm() {
    if (standing_.improved_at == standing_.iterations) return;
    const double seen = stretch(scaled_, scheme_->point().y.read(), scheme_->anchor().y.read());
    if (!(seen > 1.001 * scaled_.norm)) return;
    scaled_.norm = 1.05 * seen;
    scheme_->start(judge_->best(), scheme_->weight());
  }

  Summary summarise(Status status) {
    return {.status = status,
            .quality = judge_->best_quality(),
            .iterations = standing_.iterations,
            .method = std::string(to_string(method_)),
            .ranks = form_.communicator().size(),
            .history = std::move(history_)};
  }

  const Problem& problem_;
  const Hints& hints_;
  const Options& options_;
  StandardForm form_;
  ScaledProblem scaled_;
  Method method_;
  std::unique_ptr<Scheme> scheme_;
  RestartRule restarts_;
  std::unique_ptr<Judge> judge_;
  Standing standing_;
  std::vector<Progress> history_;
};

}  // namespace

Solution run_engine(const Problem& problem, const Hints& hints, const Options& options) {
  const Communicator communicator(problem.communicator());
  agree(communicator, [&] { options.check(); });
  check_problem(problem);
  const PetscScope petsc;
  Solution solution = Engine(problem, hints, options).run();
  stamp(communicator, hints.stopwatch, solution.result.summary);
  return solution;
}

}  // namespace cleave
