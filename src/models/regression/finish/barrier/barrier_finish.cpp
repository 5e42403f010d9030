#include "models/regression/finish/barrier/barrier_finish.hpp"

#include <array>
#include <utility>

#include "models/regression/check/proof.hpp"
#include "models/regression/check/separation.hpp"
#include "models/regression/finish/barrier/barrier_path.hpp"
#include "models/regression/finish/costs.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

/// The tries, in order. A longer reach finds optima that lie further out, but costs the rows that
/// it lets go their digits.
struct Try {
  double reach;
  bool drops_vanishing_multipliers;
};
constexpr std::array<Try, 5> classifier_tries = {
    {{1e2, false}, {1e9, true}, {1e22, false}, {1e40, true}, {1e80, false}}};
constexpr std::array<Try, 3> regression_tries = {{{1, false}, {1e9, false}, {1e40, false}}};
/// What a whole path costs, in ordinary interior-point solves on all the data.
constexpr double path_in_solves = 10;
/// In the nanoseconds of Costs: a path so short that nobody would wait for anything else.
constexpr double negligible_path = 3e8;
/// Iterations in which the usual polish has had its chances.
constexpr Index usual_patience = 300;
constexpr Index patience_with_dwarfing_cells = 50;
/// Such cells can hold back every step of the usual polish, so it gets about four times the steps
/// that it needs on other data.
constexpr Index hurried_newton_steps = 40;
constexpr Index hurried_kink_steps = 150;

class PreciseFinish final : public Polish {
 public:
  PreciseFinish(std::unique_ptr<Polish> usual, const ScaledProblem& scaled,
                const RegressionForm& regression, double tolerance)
      : usual_(std::move(usual)),
        view_(scaled, regression),
        costs_(view_),
        proof_(view_, tolerance),
        tolerance_(tolerance) {}

  [[nodiscard]] bool starts_cold() const override { return usual_->starts_cold(); }

  bool takes_over() override {
    is_last_hope_ = true;
    return is_due(0);
  }

  void archive(Archive& archive) override {
    usual_->archive(archive);
    if (archive.has("precise_finish")) archive.scalars("precise_finish", has_usual_failed_, tries_);
  }

  Outcome attempt(const Point& from, Index iterations, bool is_optimal,
                  const Budget& budget) override {
    const bool has_just_failed = std::exchange(has_usual_ended_, false);
    has_usual_failed_ = has_usual_failed_ || has_just_failed;
    if (!is_optimal && is_due(iterations)) return follow_path(budget);
    if (has_just_failed) return {};

    const bool is_hurried = view_.model.given.has_dwarfing_cells && can_follow_path();
    const Index most = view_.model.is_smooth ? hurried_newton_steps : hurried_kink_steps;
    Index steps = 0;
    Outcome outcome = usual_->attempt(from, iterations, is_optimal,
                                      [&] { return (!is_hurried || ++steps <= most) && budget(); });
    if (!outcome.candidate) return outcome;
    findings().separating.clear();
    if (outcome.drift) {
      findings().separating = separating_features(
          proof_.problem(), proof_.problem().direction_from_engine(*outcome.drift));
    }
    has_usual_ended_ = !std::exchange(outcome.can_refine, true);
    return outcome;
  }

 private:
  [[nodiscard]] Findings& findings() const { return *view_.model.findings; }
  [[nodiscard]] std::span<const Try> planned_tries() const {
    if (view_.model.given.formulas->is_one_sided()) return classifier_tries;
    // A parabola has no barrier, and so one path.
    return std::span(regression_tries).first(view_.model.loss->is_quadratic() ? 1 : 3);
  }
  [[nodiscard]] Index try_limit() const { return std::ssize(planned_tries()); }

  [[nodiscard]] bool can_follow_path() const {
    const Index columns = view_.columns().global_size();
    return tries_ < try_limit() && columns > 0 && columns <= largest_gram_order;
  }

  [[nodiscard]] bool is_due(Index iterations) const {
    if (!can_follow_path()) return false;
    if (findings().has_misled || is_last_hope_ || tries_ > 0) return true;
    if (view_.model.given.has_dwarfing_cells)
      return has_usual_failed_ || iterations >= patience_with_dwarfing_cells;
    const double price =
        path_in_solves * costs_.solve({view_.total_rows, view_.columns().global_size()});
    return (has_usual_failed_ || iterations >= usual_patience) &&
           price <= negligible_path + costs_.pass() * static_cast<double>(iterations);
  }

  Outcome follow_path(const Budget& budget) {
    const GivenProblem& problem = proof_.problem();
    const auto [reach, drops] = planned_tries()[tries_];
    BarrierSolution solution =
        follow_barrier_path(problem, {proof_.columns_in_use(), tolerance_, reach, drops}, budget);
    ++tries_;
    has_converged_ = has_converged_ || solution.converged;
    findings().separating.clear();
    if (!solution.drift.empty())
      findings().separating = separating_features(problem, std::move(solution.drift));

    const Coefficients& y = solution.y;
    Outcome outcome{candidate_at(view_, problem.to_engine(y)),
                    "Polished in 32 digits, since the data's scales defeat the usual way."};
    Candidate& candidate = *outcome.candidate;
    std::ranges::copy(solution.lambda, candidate.point.lambda.write().begin());
    candidate.intercept = problem.intercept_of(y);
    outcome.can_refine = tries_ < try_limit();
    if (!outcome.can_refine && has_converged_) {
      outcome.last_word =
          "the fit cannot be proved optimal with coefficients of 16 digits, since huge cells or "
          "nearly equal columns cancel in it; mend those cells, drop a column, or loosen the "
          "tolerance";
    }
    return outcome;
  }

  std::unique_ptr<Polish> usual_;
  RegressionView view_;
  Costs costs_;
  Proof proof_;
  double tolerance_;
  bool has_usual_ended_ = false;  ///< Whether the judge has yet to accept its last candidate.
  bool has_usual_failed_ = false;
  bool is_last_hope_ = false;
  bool has_converged_ = false;
  Index tries_ = 0;
};

}  // namespace

std::unique_ptr<Polish> with_precise_finish(std::unique_ptr<Polish> usual,
                                            const ScaledProblem& scaled,
                                            const RegressionForm& regression, double tolerance) {
  return std::make_unique<PreciseFinish>(std::move(usual), scaled, regression, tolerance);
}

}  // namespace cleave::regression
