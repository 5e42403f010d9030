#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "models/regression/finish/costs.hpp"
#include "models/regression/finish/finish.hpp"
#include "models/regression/finish/kinked/interior_point.hpp"
#include "models/regression/finish/kinked/quasi_newton_start.hpp"
#include "models/regression/finish/kinked/screening.hpp"
#include "models/regression/finish/kinked/whole_finish.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

constexpr std::string_view quasi_newton_phase = "quasi-newton";
constexpr std::string_view interior_point_phase = "interior-point";

/// Waiting makes the working set smaller, so a solve may cost only this many times what the passes
/// so far have. Wide data takes several rounds to find its columns, so there it may cost less.
constexpr double tall_patience = 8;
constexpr double wide_patience = 1.5;
/// In the nanoseconds of Costs: a solve that is too short to be worth waiting for.
constexpr double negligible_solve = 1e7;
/// Where waiting cannot shrink the columns, a solve may also cost this many times the least one.
constexpr double solves_allowed_at_once = 3;
/// Once a round is paid for, later ones may cost this many times as much.
constexpr double later_round_allowance = 4;
/// Rounds nearly always end by the third. After this many, iterating is the better bet.
constexpr int round_limit = 12;
/// A quasi-Newton pass cuts the doubt by this factor or better, until the rows on the fit itself,
/// one for each column, make up the share below of it.
constexpr double doubt_cut = 3;
constexpr double least_doubt_share = 0.7;
/// A pass over the nearest rows costs about this share of a whole one.
constexpr double nearest_pass_share = 0.1;

/// The scheme runs for at least this share of what a solve on all the data would cost.
constexpr double fair_share_of_price = 0.01;

/// A working solution, checked on all the data.
struct Trial {
  Candidate candidate;        ///< The multipliers of a copy's rows are 0.
  Array<double> subgradient;  ///< Of the penalty; not a number on columns that were left out.
  bool converged = false;
};

/// Collective. Empty if the budget ran out.
std::optional<Trial> solve_on(const RegressionView& view, const ResidualScan& scan,
                              const WorkingSet& set, const StepBudget& budget) {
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

/// For a loss of two slopes, after Portnoy and Koenker (1997).
///
/// A first-order point shows which rows lie near the fit and, under l1, which columns are in use.
/// An interior-point method solves that small problem, and one pass checks the answer on all the
/// data. Rows and columns that it finds wrong are put back.
class KinkedFinish final : public Finish {
 public:
  explicit KinkedFinish(const FinishContext& context)
      : view_(context.view), costs_(view_), tolerance_(context.tolerance) {
    if (view_.is_split_by_rows() && view_.columns().global_size() > largest_gram_order &&
        !view_.model.copy)
      whole_ = make_whole_finish(context);
  }

  [[nodiscard]] bool starts_cold() const override { return suits_quasi_newton_start(view_); }
  Outcome attempt(const Finisher::Occasion& occasion, const Budget& budget) override;
  [[nodiscard]] std::optional<Quality> progress() const override {
    return whole_ ? whole_->progress() : std::nullopt;
  }
  void archive(Archive& archive) override {
    archive.scalars("polish", spent_);
    if (whole_ && archive.has("whole_finish")) whole_->archive(archive);
  }

 private:
  Outcome solve_in_rounds(Screening& screening, ResidualScan& scan, double allowance,
                          const StepBudget& budget);
  Outcome too_large(Size needed);
  Outcome try_whole(Size needed, const Finisher::Occasion& occasion, const Budget& budget);

  const RegressionView& view_;
  Costs costs_;
  double tolerance_;
  std::unique_ptr<Finish> whole_;  ///< For when screening leaves too many columns.
  double spent_ = 0;               ///< On solves that came to nothing.
  bool has_said_too_large_ = false;
};

Finish::Outcome KinkedFinish::attempt(const Finisher::Occasion& occasion, const Budget& budget) {
  const auto& [from, iterations, is_optimal, gap] = occasion;
  const StepBudget quasi_newton_steps = steps_of(quasi_newton_phase, budget);
  const double patience =
      view_.columns().global_size() > view_.total_rows ? wide_patience : tall_patience;
  const double earned =
      patience * costs_.pass() * static_cast<double>(iterations) + negligible_solve;
  if (progress()) return whole_->attempt(occasion, budget);
  if (view_.columns().global_size() == 0 || (!is_optimal && iterations > 0 && earned < 2 * spent_))
    return {};
  const Size least_of_any = {0, view_.model.l1 == 0 ? view_.columns().global_size() : 0};
  if (!costs_.fitted(least_of_any))
    return try_whole({view_.total_rows, least_of_any.columns}, occasion, budget);

  Array<double> y(from.y.read().begin(), from.y.read().end());
  Screening screening(view_, from.lambda.read(), y);
  const std::optional<Size> least = costs_.fitted(screening.needed(0));
  if (!least) return try_whole(screening.needed(0), occasion, budget);
  const bool columns_may_shrink = least->columns > least_of_any.columns && !is_optimal;
  double allowance =
      earned + (columns_may_shrink ? 0 : solves_allowed_at_once * costs_.solve(*least));
  if (costs_.solve(*least) > allowance ||
      !budget(starts_cold() ? quasi_newton_phase : interior_point_phase))
    return {};

  ResidualScan scan(view_);
  if (suits_quasi_newton_start(view_) && iterations == 0)
    y = quasi_newton_start_on_sample(view_, std::move(y), scan, quasi_newton_steps);
  scan.take(std::move(y));
  if (suits_quasi_newton_start(view_)) {
    const double least_doubt = least_doubt_share * static_cast<double>(least->columns) /
                               static_cast<double>(view_.total_rows);
    const auto is_worth_a_pass = [&](double doubt) {
      allowance += patience * costs_.pass();
      const Size now = screening.needed(doubt);
      return 2 * now.rows > view_.total_rows ||
             costs_.solve(now) -
                     costs_.solve(screening.needed(std::max(doubt / doubt_cut, least_doubt))) >
                 (scan.reads_nearest() ? nearest_pass_share : 1) * costs_.pass();
    };
    quasi_newton_start(view_, scan, is_worth_a_pass, quasi_newton_steps);
  }
  return solve_in_rounds(screening, scan, allowance, steps_of(interior_point_phase, budget));
}

Finish::Outcome KinkedFinish::solve_in_rounds(Screening& screening, ResidualScan& scan,
                                              double allowance, const StepBudget& budget) {
  for (int round = 0; round < round_limit; ++round) {
    const std::optional<Size> size = costs_.fitted(screening.needed(scan.doubt()));
    if (!size) return too_large(screening.needed(scan.doubt()));
    if (costs_.solve(*size) > (round == 0 ? 1 : later_round_allowance) * allowance) break;
    spent_ += costs_.solve(*size);

    const WorkingSet set = screening.choose(scan, *size);
    std::optional<Trial> found = solve_on(view_, scan, set, budget);
    // A limit ends the run, and the scan's point may be the best so far.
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

// The scheme's gap falls like 1 / iterations^2 at best, unless it has begun to fall linearly. Until
// the scheme has had a fair share of the price, it gets the benefit of that doubt.
Finish::Outcome KinkedFinish::try_whole(Size needed, const Finisher::Occasion& occasion,
                                        const Budget& budget) {
  const double price = costs_.solve(needed);
  const double paid = costs_.pass() * static_cast<double>(occasion.iterations);
  const bool is_due = !occasion.is_optimal && paid > fair_share_of_price * price &&
                      paid * std::sqrt(occasion.gap / tolerance_) > price;
  return whole_ && is_due ? whole_->attempt(occasion, budget) : too_large(needed);
}

Finish::Outcome KinkedFinish::too_large(Size needed) {
  if (std::exchange(has_said_too_large_, true)) return {};
  const bool needs_other_split = !view_.is_split_by_rows() && needed.columns > largest_gram_order;
  return {{},
          fmt::format("An exact polish would need {} rows and {} columns, which is too large {}. "
                      "The iteration carries on.",
                      fmt::group_digits(std::min(needed.rows, view_.total_rows)),
                      fmt::group_digits(needed.columns),
                      needs_other_split ? "unless the data is split by rows" : "for now")};
}

}  // namespace

std::unique_ptr<Finish> make_kinked_finish(const FinishContext& context) {
  return std::make_unique<KinkedFinish>(context);
}

}  // namespace cleave::regression
