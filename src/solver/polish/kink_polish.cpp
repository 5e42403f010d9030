#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "solver/polish/approach.hpp"
#include "solver/polish/costs.hpp"
#include "solver/polish/interior_point.hpp"
#include "solver/polish/polish.hpp"
#include "solver/polish/screening.hpp"

namespace cleave::polish {
namespace {

/// A working solution, checked on all the data.
struct Trial {
  Candidate candidate;        ///< The multipliers of a copy's rows are 0.
  Array<double> subgradient;  ///< Of the penalty; not a number on columns that were left out.
  bool converged = false;
};

/// Collective. Empty if the budget ran out.
std::optional<Trial> solve_on(const Subject& subject, const Survey& survey, const WorkingSet& set,
                              const Budget& budget) {
  const Space& space = subject.columns();
  const Extract working = extract(subject, survey, set);
  const std::optional<WorkingSolution> solution =
      solve_by_interior_point(subject.communicator(), working.problem,
                              picked(space.gather(survey.y()), working.columns), budget);
  if (!solution) return {};

  Point point = Point::zero(subject.form.layout, true);
  const Span lambda = point.lambda.write();
  for (Index i = 0; i < subject.model.own_rows; ++i)
    lambda[i] = subject.slope(i, survey.residuals()[i]);
  for (std::size_t k = 0; k < set.rows.size(); ++k) lambda[set.rows[k]] = solution->lambda[k];
  const auto spread_over_columns = [&](ConstSpan values, double elsewhere, Span local) {
    std::vector<double> whole(space.global_size(), elsewhere);
    for (std::size_t k = 0; k < values.size(); ++k) whole[working.columns[k]] = values[k];
    space.select(whole, local);
  };
  Array<double> subgradient(space.size());
  spread_over_columns(solution->y, 0, point.y.write());
  spread_over_columns(solution->subgradient, std::nan(""), subgradient);
  Array<double> s = subject.form.complete(point);
  return Trial{{std::move(point), std::move(s)}, std::move(subgradient), solution->converged};
}

class KinkPolish final : public Polish {
 public:
  KinkPolish(const ScaledProblem& scaled, const RegressionForm& regression)
      : subject_(scaled, regression), costs_(subject_) {}

  [[nodiscard]] bool starts_cold() const override { return can_approach(subject_); }
  Outcome attempt(const Point& from, Index iterations, bool is_optimal,
                  const Budget& budget) override;
  void archive(Archive& archive) override { archive.scalars("polish", spent_); }

 private:
  Outcome solve_in_rounds(Screening& screening, Survey& survey, double allowance,
                          const Budget& budget);
  Outcome too_large(Size needed);

  Subject subject_;
  Costs costs_;
  double spent_ = 0;  ///< On solves that came to nothing.
  bool has_said_too_large_ = false;
};

Polish::Outcome KinkPolish::attempt(const Point& from, Index iterations, bool is_optimal,
                                    const Budget& budget) {
  // Waiting makes the working set smaller, so a solve may cost only a few times what the passes
  // have.
  // Wide data takes several rounds to find its columns, so there it may cost less.
  const double patience = subject_.columns().global_size() > subject_.total_rows ? 1.5 : 8;
  const double earned = patience * costs_.pass() * static_cast<double>(iterations) + 1e7;
  if (subject_.columns().global_size() == 0 ||
      (!is_optimal && iterations > 0 && earned < 2 * spent_))
    return {};
  const Size least_of_any = {0, subject_.model.l1 == 0 ? subject_.columns().global_size() : 0};
  if (!costs_.fitted(least_of_any)) return too_large({subject_.total_rows, least_of_any.columns});

  Array<double> y(from.y.read().begin(), from.y.read().end());
  Screening screening(subject_, from.lambda.read(), y);
  const std::optional<Size> least = costs_.fitted(screening.needed(0));
  if (!least) return too_large(screening.needed(0));
  const bool columns_may_shrink = least->columns > least_of_any.columns && !is_optimal;
  double allowance = earned + (columns_may_shrink ? 0 : 3 * costs_.solve(*least));
  if (costs_.solve(*least) > allowance || !budget()) return {};

  Survey survey(subject_);
  if (can_approach(subject_) && iterations == 0)
    y = approach_on_sample(subject_, std::move(y), survey, budget);
  survey.take(std::move(y));
  if (can_approach(subject_)) {
    // A pass cuts the doubt to a third or better, until the rows on the fit itself make up most of
    // it.
    const double least_doubt =
        0.7 * static_cast<double>(least->columns) / static_cast<double>(subject_.total_rows);
    const auto is_worth_a_pass = [&](double doubt) {
      allowance += patience * costs_.pass();
      const Size now = screening.needed(doubt);
      return 2 * now.rows > subject_.total_rows ||
             costs_.solve(now) - costs_.solve(screening.needed(std::max(doubt / 3, least_doubt))) >
                 (survey.reads_nearest() ? 0.1 : 1) * costs_.pass();
    };
    approach(subject_, survey, is_worth_a_pass, budget);
  }
  return solve_in_rounds(screening, survey, allowance, budget);
}

Polish::Outcome KinkPolish::solve_in_rounds(Screening& screening, Survey& survey, double allowance,
                                            const Budget& budget) {
  constexpr int round_limit = 12;
  for (int round = 0; round < round_limit; ++round) {
    const std::optional<Size> size = costs_.fitted(screening.needed(survey.doubt()));
    if (!size) return too_large(screening.needed(survey.doubt()));
    if (costs_.solve(*size) > (round == 0 ? 1 : 4) * allowance) break;
    spent_ += costs_.solve(*size);

    const WorkingSet set = screening.choose(survey, *size);
    std::optional<Trial> found = solve_on(subject_, survey, set, budget);
    // A limit ends the run, and the survey's point may be the best so far.
    if (!found) return {candidate_at(subject_, survey.y())};

    const bool converged = found->converged;
    const Point& point = found->candidate.point;
    const bool has_wrong_rows = screening.recall_rows(point, set);
    const bool has_wrong_columns = screening.column_count() < subject_.columns().global_size() &&
                                   converged && screening.recall_columns(found->candidate.s);
    if (converged && !has_wrong_rows && !has_wrong_columns) {
      set_copy_multipliers(subject_, found->subgradient, found->candidate);
      found->candidate.is_final = true;
      return {std::move(found->candidate),
              fmt::format("Polished exactly, on {} of the rows and {} of the columns.",
                          fmt::group_digits(subject_.communicator().sum(std::ssize(set.rows))),
                          fmt::group_digits(set.columns.size()))};
    }
    if (!converged && size->rows == subject_.total_rows) break;
    const Array<double> from = survey.y();
    const double objective = survey.objective();
    survey.read_all();
    survey.take({point.y.read().begin(), point.y.read().end()});
    // Too few rows let the solution run far off, and then the earlier point is the better guide.
    const bool ran_off = !(survey.objective() < objective);
    if (ran_off) survey.take(from);
    if (!converged || (has_wrong_rows && (ran_off || round > 1))) screening.widen();
  }
  return {};
}

Polish::Outcome KinkPolish::too_large(Size needed) {
  if (std::exchange(has_said_too_large_, true)) return {};
  return {{},
          fmt::format("An exact polish would need {} rows and {} columns, which is too large for "
                      "now. The iteration carries on.",
                      fmt::group_digits(std::min(needed.rows, subject_.total_rows)),
                      fmt::group_digits(needed.columns))};
}

}  // namespace

std::unique_ptr<Polish> make_kink_polish(const ScaledProblem& scaled,
                                         const RegressionForm& regression) {
  return std::make_unique<KinkPolish>(scaled, regression);
}

}  // namespace cleave::polish
