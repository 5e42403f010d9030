#include "models/regression/finish/barrier/barrier_finish.hpp"

#include <array>
#include <utility>

#include "models/regression/check/separation.hpp"
#include "models/regression/finish/barrier/barrier_path.hpp"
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
/// Iterations in which the usual finish has had its chances.
constexpr Index usual_patience = 300;
constexpr Index patience_with_dwarfing_cells = 50;

std::span<const Try> planned_tries(const RegressionForm& model) {
  if (model.given.formulas->is_one_sided()) return classifier_tries;
  // A parabola has no barrier, and so one path.
  return std::span(regression_tries)
      .first(model.loss->is_quadratic() ? 1 : regression_tries.size());
}

}  // namespace

bool BarrierFinish::take_over() {
  is_last_hope_ = true;
  return is_due(0);
}

void BarrierFinish::archive(Archive& archive) {
  if (archive.has("precise_finish")) archive.scalars("precise_finish", has_usual_failed_, tries_);
}

bool BarrierFinish::can_follow_path() const {
  const Index columns = view_.columns().global_size();
  return tries_ < std::ssize(planned_tries(view_.model)) && !view_.whole &&
         !view_.model.has_factors() && columns > 0 && columns <= largest_gram_order;
}

bool BarrierFinish::is_due(Index iterations) const {
  if (!can_follow_path()) return false;
  if (view_.model.findings->has_misled || is_last_hope_ || tries_ > 0) return true;
  if (view_.model.given.has_dwarfing_cells)
    return has_usual_failed_ || iterations >= patience_with_dwarfing_cells;
  const double price =
      path_in_solves * costs_.solve({view_.total_rows, view_.columns().global_size()});
  return (has_usual_failed_ || iterations >= usual_patience) &&
         price <= negligible_path + costs_.pass() * static_cast<double>(iterations);
}

Finish::Outcome BarrierFinish::follow_path(const StepBudget& budget) {
  const GivenProblem& problem = proof_.problem();
  const auto [reach, drops] = planned_tries(view_.model)[tries_];
  BarrierSolution solution =
      follow_barrier_path(problem, {proof_.columns_in_use(), tolerance_, reach, drops}, budget);
  ++tries_;
  has_converged_ = has_converged_ || solution.converged;
  view_.model.findings->separating.clear();
  if (!solution.drift.empty())
    view_.model.findings->separating = separating_features(problem, std::move(solution.drift));

  const Coefficients& y = solution.y;
  Finish::Outcome outcome{candidate_at(view_, problem.to_engine(y)),
                          "Polished in 32 digits, since the data's scales defeat the usual way."};
  Candidate& candidate = *outcome.candidate;
  std::ranges::copy(solution.lambda, candidate.point.lambda.write().begin());
  candidate.intercept = problem.intercept_of(y);
  outcome.can_refine = tries_ < std::ssize(planned_tries(view_.model));
  if (!outcome.can_refine && has_converged_) {
    outcome.last_word =
        "the fit cannot be proved optimal with coefficients of 16 digits, since huge cells or "
        "nearly equal columns cancel in it; mend those cells, drop a column, or loosen the "
        "tolerance";
  }
  return outcome;
}

}  // namespace cleave::regression
