#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "engine/finisher.hpp"
#include "models/regression/finish/costs.hpp"
#include "models/regression/finish/kinked/interior_point.hpp"
#include "models/regression/finish/kinked/quasi_newton_start.hpp"
#include "models/regression/finish/kinked/screening.hpp"

namespace cleave::regression {
namespace {

/// A working solution, checked on all the data.
struct Trial {
  Candidate candidate;        ///< The multipliers of a copy's rows are 0.
  Array<double> subgradient;  ///< Of the penalty; not a number on columns that were left out.
  bool converged = false;
};

/// Collective. Empty if the budget ran out.
std::optional<Trial> solve_on(const RegressionView& view, const ResidualScan& scan,
                              const WorkingSet& set, const Budget& budget) {
  const Space& space = view.columns();
  const Extract working = extract(view, scan, set);
  const std::optional<WorkingSolution> solution =
      solve_by_interior_point(view.communicator(), working.problem,
                              picked(space.gather(scan.y()), working.columns), budget);
  if (!solution) return {};

  Point point = Point::zero(view.form.layout, true);
  const Span lambda = point.lambda.write();
  for (Index i = 0; i < view.model.own_rows; ++i) lambda[i] = view.slope(i, scan.residuals()[i]);
  for (std::size_t k = 0; k < set.rows.size(); ++k) lambda[set.rows[k]] = solution->lambda[k];
  const auto spread_over_columns = [&](ConstSpan values, double elsewhere, Span local) {
    std::vector<double> whole(space.global_size(), elsewhere);
    for (std::size_t k = 0; k < values.size(); ++k) whole[working.columns[k]] = values[k];
    space.select(whole, local);
  };
  Array<double> subgradient(space.size());
  spread_over_columns(solution->y, 0, point.y.write());
  spread_over_columns(solution->subgradient, std::nan(""), subgradient);
  Array<double> s = view.form.complete(point);
  return Trial{{std::move(point), std::move(s)}, std::move(subgradient), solution->converged};
}

class KinkedFinish final : public Polish {
 public:
  KinkedFinish(const ScaledProblem& scaled, const RegressionForm& regression)
      : view_(scaled, regression), costs_(view_) {}

  [[nodiscard]] bool starts_cold() const override { return suits_quasi_newton_start(view_); }
  Outcome attempt(const Point& from, Index iterations, bool is_optimal,
                  const Budget& budget) override;
  void archive(Archive& archive) override { archive.scalars("polish", spent_); }

 private:
  Outcome solve_in_rounds(Screening& screening, ResidualScan& scan, double allowance,
                          const Budget& budget);
  Outcome too_large(Size needed);

  RegressionView view_;
  Costs costs_;
  double spent_ = 0;  ///< On solves that came to nothing.
  bool has_said_too_large_ = false;
};

Polish::Outcome KinkedFinish::attempt(const Point& from, Index iterations, bool is_optimal,
                                      const Budget& budget) {
  // Waiting makes the working set smaller, so a solve may cost only a few times what the passes
  // have.
  // Wide data takes several rounds to find its columns, so there it may cost less.
  const double patience = view_.columns().global_size() > view_.total_rows ? 1.5 : 8;
  const double earned = patience * costs_.pass() * static_cast<double>(iterations) + 1e7;
  if (view_.columns().global_size() == 0 || (!is_optimal && iterations > 0 && earned < 2 * spent_))
    return {};
  const Size least_of_any = {0, view_.model.l1 == 0 ? view_.columns().global_size() : 0};
  if (!costs_.fitted(least_of_any)) return too_large({view_.total_rows, least_of_any.columns});

  Array<double> y(from.y.read().begin(), from.y.read().end());
  Screening screening(view_, from.lambda.read(), y);
  const std::optional<Size> least = costs_.fitted(screening.needed(0));
  if (!least) return too_large(screening.needed(0));
  const bool columns_may_shrink = least->columns > least_of_any.columns && !is_optimal;
  double allowance = earned + (columns_may_shrink ? 0 : 3 * costs_.solve(*least));
  if (costs_.solve(*least) > allowance || !budget()) return {};

  ResidualScan scan(view_);
  if (suits_quasi_newton_start(view_) && iterations == 0)
    y = quasi_newton_start_on_sample(view_, std::move(y), scan, budget);
  scan.take(std::move(y));
  if (suits_quasi_newton_start(view_)) {
    // A pass cuts the doubt to a third or better, until the rows on the fit itself make up most of
    // it.
    const double least_doubt =
        0.7 * static_cast<double>(least->columns) / static_cast<double>(view_.total_rows);
    const auto is_worth_a_pass = [&](double doubt) {
      allowance += patience * costs_.pass();
      const Size now = screening.needed(doubt);
      return 2 * now.rows > view_.total_rows ||
             costs_.solve(now) - costs_.solve(screening.needed(std::max(doubt / 3, least_doubt))) >
                 (scan.reads_nearest() ? 0.1 : 1) * costs_.pass();
    };
    quasi_newton_start(view_, scan, is_worth_a_pass, budget);
  }
  return solve_in_rounds(screening, scan, allowance, budget);
}

Polish::Outcome KinkedFinish::solve_in_rounds(Screening& screening, ResidualScan& scan,
                                              double allowance, const Budget& budget) {
  constexpr int round_limit = 12;
  for (int round = 0; round < round_limit; ++round) {
    const std::optional<Size> size = costs_.fitted(screening.needed(scan.doubt()));
    if (!size) return too_large(screening.needed(scan.doubt()));
    if (costs_.solve(*size) > (round == 0 ? 1 : 4) * allowance) break;
    spent_ += costs_.solve(*size);

    const WorkingSet set = screening.choose(scan, *size);
    std::optional<Trial> found = solve_on(view_, scan, set, budget);
    // A limit ends the run, and the survey's point may be the best so far.
    if (!found) return {candidate_at(view_, scan.y())};

    const bool converged = found->converged;
    const Point& point = found->candidate.point;
    const bool has_wrong_rows = screening.recall_rows(point, set);
    const bool has_wrong_columns = screening.column_count() < view_.columns().global_size() &&
                                   converged && screening.recall_columns(found->candidate.s);
    if (converged && !has_wrong_rows && !has_wrong_columns) {
      set_copy_multipliers(view_, found->subgradient, found->candidate);
      found->candidate.is_final = true;
      return {std::move(found->candidate),
              fmt::format("Polished exactly, on {} of the rows and {} of the columns.",
                          fmt::group_digits(view_.communicator().sum(std::ssize(set.rows))),
                          fmt::group_digits(set.columns.size()))};
    }
    if (!converged && size->rows == view_.total_rows) break;
    const Array<double> from = scan.y();
    const double objective = scan.objective();
    scan.read_all();
    scan.take({point.y.read().begin(), point.y.read().end()});
    // Too few rows let the solution run far off, and then the earlier point is the better guide.
    const bool ran_off = !(scan.objective() < objective);
    if (ran_off) scan.take(from);
    if (!converged || (has_wrong_rows && (ran_off || round > 1))) screening.widen();
  }
  return {};
}

Polish::Outcome KinkedFinish::too_large(Size needed) {
  if (std::exchange(has_said_too_large_, true)) return {};
  return {{},
          fmt::format("An exact polish would need {} rows and {} columns, which is too large for "
                      "now. The iteration carries on.",
                      fmt::group_digits(std::min(needed.rows, view_.total_rows)),
                      fmt::group_digits(needed.columns))};
}

}  // namespace

std::unique_ptr<Polish> make_kinked_finish(const ScaledProblem& scaled,
                                           const RegressionForm& regression) {
  return std::make_unique<KinkedFinish>(scaled, regression);
}

}  // namespace cleave::regression
