#include "models/regression/finish/kinked/whole_finish.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "models/regression/finish/kinked/interior_point.hpp"
#include "models/regression/finish/working_set.hpp"
#include "parallel/pages.hpp"

namespace cleave::regression {
namespace {

/// The gap at which each attempt ends. The last steps gain several digits each, so the first goes
/// far whatever the tolerance, and further under l1, whose zeros must show. Those steps can also
/// cost the multiplier its feasibility, so the second only meets the tolerance. The third goes on
/// to the level of rounding.
double gap_goal(Index attempt, double tolerance, bool has_zeros) {
  const std::array<double, 3> goals = {std::min(has_zeros ? 1e-12 : 1e-10, tolerance / 20),
                                       tolerance / 3, 1e-17};
  return goals.at(attempt);
}
constexpr Index whole_attempts = 3;

class WholeFinish final : public Finish {
 public:
  explicit WholeFinish(const FinishContext& context)
      : view_(context.view),
        whole_(view_.whole ? view_.whole
                           : std::make_shared<WholeSolver>(*view_.model.design, view_.columns(),
                                                           view_.model.squares)),
        tolerance_(context.tolerance) {}

  [[nodiscard]] bool starts_cold() const override { return true; }
  [[nodiscard]] std::optional<Quality> progress() const override {
    return solve_ ? std::optional(solve_->method.quality()) : std::nullopt;
  }

  Outcome attempt(const Finisher::Occasion& occasion, const Budget& budget) override {
    if (attempts_ == whole_attempts || view_.columns().global_size() == 0) return {};
    if (!solve_) begin(occasion.from.y.read());
    std::optional<WorkingSolution> solution =
        solve_->method.run(steps_of("interior-point", budget));
    if (!solution) return {candidate_at(view_, solve_->method.y())};
    // The proof needs the memory.
    solve_.reset();
    ++attempts_;

    Outcome outcome{candidate_at(view_, solution->y),
                    fmt::format("Polished exactly, on all the data, with the solver {}.",
                                whole_->back_end().name)};
    Candidate& candidate = *outcome.candidate;
    std::ranges::copy(solution->lambda, candidate.point.lambda.write().begin());
    view_.form.b.multiply(Side::columns, solution->lambda, candidate.s);
    candidate.is_final = true;
    outcome.can_refine = attempts_ < whole_attempts;
    if (!outcome.can_refine && solution->converged && view_.whole)
      outcome.last_word = unprovable_with_many_columns;
    return outcome;
  }

  void archive(Archive& archive) override {
    bool is_under_way = solve_ != nullptr;
    archive.scalars("whole_finish", attempts_, is_under_way);
    if (!is_under_way) return;
    if (archive.is_reading()) begin(std::vector<double>(view_.columns().size(), 0.0));
    solve_->method.archive(archive);
  }

 private:
  struct Solve {
    Solve(const RegressionView& view, WholeSolver& whole, ConstSpan y, double goal)
        : problem(whole_problem(view, whole)),
          method(problem, view.columns(), whole.shared(), {y.begin(), y.end()}, goal) {}

    WorkingProblem problem;
    InteriorPoint method;
  };

  void begin(ConstSpan from) {
    Array<double> y(from.begin(), from.end());
    for (const Index j : view_.model.findings->redundant) y[j] = 0;
    solve_ = std::make_unique<Solve>(view_, *whole_, y,
                                     gap_goal(attempts_, tolerance_, view_.model.l1 > 0));
    // What reading has left between the method's arrays would add to the fit's peak.
    return_freed_memory();
  }

  const RegressionView& view_;
  std::shared_ptr<WholeSolver> whole_;
  double tolerance_;
  /// That have ended. Where this is not the first resort its steps are dear, so it only meets the
  /// tolerance.
  Index attempts_ = view_.whole ? 0 : 1;
  std::unique_ptr<Solve> solve_;
};

}  // namespace

std::unique_ptr<Finish> make_whole_finish(const FinishContext& context) {
  return std::make_unique<WholeFinish>(context);
}

}  // namespace cleave::regression
