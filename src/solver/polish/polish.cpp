#include "solver/polish/polish.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "solver/polish/approach.hpp"
#include "solver/polish/interior_point.hpp"

namespace cleave::polish {
namespace {

/// A working solution, over all the data.
struct Candidate {
  Array<double> y;
  Array<double> subgradient;  ///< Of the penalty; not a number on columns that were left out.
  bool converged = false;
};

/// Collective. Also sets lambda on all data rows. Empty if the budget ran out.
std::optional<Candidate> solve_on(const Subject& subject, const Survey& survey,
                                  const WorkingSet& set, Span lambda, const Budget& budget) {
  const Space& space = subject.columns();
  const Extract working = extract(subject, survey, set);
  const std::optional<WorkingSolution> solution =
      solve_by_interior_point(subject.communicator(), working.problem,
                              picked(space.gather(survey.y()), working.columns), budget);
  if (!solution) return {};

  for (Index i = 0; i < subject.model.own_rows; ++i)
    lambda[i] = subject.slope(i, survey.residuals()[i]);
  for (std::size_t k = 0; k < set.rows.size(); ++k) lambda[set.rows[k]] = solution->lambda[k];
  const auto over_all_columns = [&](ConstSpan values, double elsewhere) {
    std::vector<double> whole(space.global_size(), elsewhere);
    for (std::size_t k = 0; k < values.size(); ++k) whole[working.columns[k]] = values[k];
    Array<double> local(space.size());
    space.select(whole, local);
    return local;
  };
  return Candidate{over_all_columns(solution->y, 0),
                   over_all_columns(solution->subgradient, std::nan("")), solution->converged};
}

/// The multipliers of the copy's rows, w - y = 0, are s = B' lambda. The solve's own subgradient is
/// the same, without the rounding of that product, which can dwarf a small penalty.
void set_copy_multipliers(const Subject& subject, ConstSpan subgradient, ConstSpan s, Span lambda) {
  const Span of_copy = lambda.subspan(subject.model.own_rows);
  for (std::size_t j = 0; j < of_copy.size(); ++j)
    of_copy[j] = std::isnan(subgradient[j]) ? s[j] : subgradient[j];
}

}  // namespace

bool Polish::starts_cold() const { return can_approach(subject_); }

Polish::Outcome Polish::attempt(const Point& from, Index iterations, bool is_optimal,
                                const Budget& budget) {
  // Waiting makes the working set smaller, so a solve may cost only a few times what the passes
  // have.
  // Wide data takes several rounds to find its columns, so there it may cost less.
  const double patience = subject_.columns().global_size() > subject_.total_rows ? 1.5 : 8;
  const double earned = patience * costs_.pass() * static_cast<double>(iterations) + 1e7;
  if (subject_.columns().global_size() == 0 || (!is_optimal && earned < 2 * spent_)) return {};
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
                 costs_.pass();
    };
    approach(subject_, survey, is_worth_a_pass, budget);
  }
  return solve_in_rounds(screening, survey, allowance, budget);
}

Polish::Outcome Polish::solve_in_rounds(Screening& screening, Survey& survey, double allowance,
                                        const Budget& budget) {
  constexpr int round_limit = 12;
  Point point = Point::zero(subject_.form.layout, false);
  for (int round = 0; round < round_limit; ++round) {
    const std::optional<Size> size = costs_.fitted(screening.needed(survey.doubt()));
    if (!size) return too_large(screening.needed(survey.doubt()));
    if (costs_.solve(*size) > (round == 0 ? 1 : 4) * allowance) break;
    spent_ += costs_.solve(*size);

    const WorkingSet set = screening.choose(survey, *size);
    std::optional<Candidate> found = solve_on(subject_, survey, set, point.lambda.write(), budget);
    if (!found) {
      // A limit ends the run, and the survey's point may be the best so far.
      std::ranges::copy(survey.y(), point.y.write().begin());
      return {std::move(point)};
    }
    const bool converged = found->converged;
    const Array<double> from = survey.y();
    const double objective = survey.objective();
    survey.take(std::move(found->y));

    const bool has_wrong_rows = screening.recall_rows(survey, set, point.lambda.read());
    const bool leaves_columns_out = screening.column_count() < subject_.columns().global_size();
    const Array<double> s =
        leaves_columns_out ? pull_of(subject_, point.lambda.read()) : Array<double>();
    const bool has_wrong_columns = leaves_columns_out && converged && screening.recall_columns(s);
    if (converged && !has_wrong_rows && !has_wrong_columns) {
      std::ranges::copy(survey.y(), point.y.write().begin());
      set_copy_multipliers(subject_, found->subgradient, s, point.lambda.write());
      return {std::move(point),
              fmt::format("Polished exactly, on {} of the rows and {} of the columns.",
                          fmt::group_digits(subject_.communicator().sum(std::ssize(set.rows))),
                          fmt::group_digits(set.columns.size()))};
    }
    if (!converged && size->rows == subject_.total_rows) break;
    // Too few rows let the solution run far off, and then the earlier point is the better guide.
    const bool ran_off = !(survey.objective() < objective);
    if (ran_off) survey.take(from);
    if (!converged || (has_wrong_rows && (ran_off || round > 1))) screening.widen();
  }
  return {};
}

Polish::Outcome Polish::too_large(Size needed) {
  if (std::exchange(has_said_too_large_, true)) return {};
  return {{},
          fmt::format("An exact polish would need {} rows and {} columns, which is too large for "
                      "now. The iteration carries on.",
                      fmt::group_digits(std::min(needed.rows, subject_.total_rows)),
                      fmt::group_digits(needed.columns))};
}

}  // namespace cleave::polish
