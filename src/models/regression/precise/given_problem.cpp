#include "models/regression/precise/given_problem.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "kernels/entries.hpp"
#include "models/regression/finish/working_set.hpp"

namespace cleave::regression {
namespace {

/// Terms that cancel excuse rounding only up to this multiple of the target's size. Beyond it, huge
/// coefficients would excuse any objective.
constexpr double forgiven_cancellation = 1e6;

/// A fit that must reach a huge target has huge terms in the other rows too.
constexpr double forgiven_spill = 1e2;

/// Collective.
std::shared_ptr<const Matrix> own_rows_of(const RegressionView& view) {
  WorkingSet all{std::vector<Index>(view.model.own_rows),
                 std::vector<Index>(view.columns().global_size())};
  std::iota(all.rows.begin(), all.rows.end(), 0);
  std::iota(all.columns.begin(), all.columns.end(), 0);
  return design_on(view, all).features().shared_lines();
}

}  // namespace

GivenProblem::GivenProblem(const RegressionView& view)
    : view_(view),
      order_(view.is_split_by_rows() ? view.columns().size() : view.columns().global_size()),
      features_(view.is_split_by_rows() ? view.model.design->features().shared_lines()
                                        : own_rows_of(view)),
      solver_(view.whole) {
  std::iota(order_.begin(), order_.end(), 0);
  if (!view.is_split_by_rows()) order_ = with_ones_last(view, std::move(order_));
  offsets_ = gather(view.model.design->offsets());
  shifts_ = gather(view.model.given.shifts);
  if (!has_ones() && dot(shifts_, shifts_) > 0) {
    Matrix unshifted = *features_;
    kernels::for_each_entry(unshifted, [&](Index, Index j, double& cell) { cell += shifts_[j]; });
    features_ = std::make_shared<Matrix>(std::move(unshifted));
    std::ranges::fill(shifts_, 0);
  }
  if (loss().is_one_sided()) return;
  if (!has_ones()) row_sizes_ = row_sizes();
  largest_target_ = communicator().max(largest_size(view.model.given.target));
}

std::vector<double> GivenProblem::gather(ConstSpan local) const {
  if (view_.is_split_by_rows()) return {local.begin(), local.end()};
  return picked(view_.columns().gather(local), order_);
}

WholeSolver& GivenProblem::solver() const {
  if (solver_) return *solver_;
  const RegressionForm& model = view_.model;
  std::optional<linalg::Whitener> whitener;
  if (const auto& factor = view_.scaled.columns.factor();
      factor && view_.is_ill_conditioned && !model.is_penalised()) {
    whitener = {&factor->lower};
    for (const Index j : factor->kept)
      whitener->columns.push_back(std::ranges::find(order_, j) - order_.begin());
  }
  std::vector<double> means(feature_count(), 0.0);
  for (Index j = 0; has_ones() && j < feature_count(); ++j) means[j] = -offsets_[j];
  const Space space =
      view_.is_split_by_rows() ? view_.columns() : Space(communicator(), columns(), 0);
  solver_ = std::make_shared<WholeSolver>(
      factors() == nullptr ? operators::Design({features_, Side::rows}, means, has_ones())
                           : *model.design,
      space, gather(model.squares), std::move(whitener));
  return *solver_;
}

Array<double> GivenProblem::row_sizes() const {
  const std::vector<double> typical = gather(view_.model.given.typical_cells);
  Array<double> sizes(rows(), has_ones() ? 1.0 : 0.0);
  kernels::for_each_entry(*features_, [&](Index i, Index j, double cell) {
    sizes[i] = std::max(sizes[i], std::abs(cell) / typical[j]);
  });
  if (factors() != nullptr)
    factors()->for_each_entry(rows(), [&](Index i, Index) { sizes[i] = std::max(sizes[i], 1.0); });
  return sizes;
}

double GivenProblem::typical_target(Index row) const {
  return view_.model.spread * (row_sizes_.empty() ? 1 : std::min(row_sizes_[row], 1.0));
}

double GivenProblem::term_count() const {
  return static_cast<double>(view_.total_rows + (view_.model.is_penalised() ? feature_count() : 0));
}

double GivenProblem::rounding(Index row, double terms) const {
  if (loss().is_one_sided()) return 0;
  const double typical = typical_target(row);
  const double most = forgiven_cancellation * (std::abs(view_.model.given.target[row]) + typical) +
                      forgiven_spill * largest_target_;
  return residual_rounding * (std::min(terms, most) + typical);
}

DoubleDouble GivenProblem::dot_with_features(ConstSpan factors, const Coefficients& y) const {
  DoubleDouble total;
  for (Index j = 0; j < feature_count(); ++j) total = total + y[j] * DoubleDouble{factors[j]};
  return total;
}

Coefficients GivenProblem::direction_from_engine(ConstSpan change) const {
  Coefficients given;
  for (const double value : gather(change)) given.push_back({value});
  if (has_ones())
    given[feature_count()] = given[feature_count()] + dot_with_features(offsets_, given);
  return given;
}

Coefficients GivenProblem::from_engine(ConstSpan y, std::optional<double> intercept) const {
  Coefficients given = direction_from_engine(y);
  if (!has_ones()) return given;
  given[feature_count()] = intercept
                               ? DoubleDouble{*intercept} + dot_with_features(shifts_, given)
                               : given[feature_count()] + DoubleDouble{view_.model.given.centre};
  return rounded(std::move(given));
}

Array<double> GivenProblem::to_engine(const Coefficients& y) const {
  std::vector<double> whole(y.size());
  for (Index j = 0; j < columns(); ++j) whole[order_[j]] = y[j].high;
  if (has_ones()) {
    whole[order_[feature_count()]] = (y[feature_count()] - DoubleDouble{view_.model.given.centre} -
                                      dot_with_features(offsets_, y))
                                         .high;
  }
  Array<double> local(view_.columns().size());
  view_.columns().select(whole, local);
  return local;
}

double GivenProblem::intercept_of(const Coefficients& y) const {
  return has_ones() ? (y[feature_count()] - dot_with_features(shifts_, y)).high : 0;
}

Coefficients GivenProblem::rounded(Coefficients y) const {
  for (Index j = 0; j < feature_count(); ++j) y[j].low = 0;
  if (has_ones())
    y[feature_count()] = DoubleDouble{intercept_of(y)} + dot_with_features(shifts_, y);
  return y;
}

kernels::PreciseSums GivenProblem::multiply(const Coefficients& y) const {
  kernels::PreciseSums fits = kernels::multiply_precisely(*features_, y);
  if (factors() != nullptr) {
    factors()->for_each_entry(rows(),
                              [&, indicators = y.data() + first_indicator()](Index i, Index j) {
                                fits.set(i, fits[i] + indicators[j]);
                                fits.terms[i] += std::abs(indicators[j].high);
                              });
  }
  if (!has_ones()) return fits;
  const double intercept = std::abs(intercept_of(y)) + std::abs(y[feature_count()].high);
  for (Index i = 0; i < rows(); ++i) {
    fits.set(i, fits[i] + y[feature_count()]);
    fits.terms[i] += intercept / 2;
  }
  return fits;
}

Residuals GivenProblem::residuals(const Coefficients& y) const {
  kernels::PreciseSums fits = multiply(y);
  const bool is_classifier = loss().is_one_sided();
  const double margin_goal = loss().margin_goal();
  for (Index i = 0; i < rows(); ++i) {
    const double target = is_classifier ? sign(i) * margin_goal : view_.model.given.target[i];
    fits.high[i] = sign(i) * (DoubleDouble{target} - fits[i]).high;
    fits.terms[i] += std::abs(target);
  }
  return {std::move(fits.high), std::move(fits.terms)};
}

kernels::PreciseSums GivenProblem::multiply_transposed(ConstSpan lambda) const {
  const Index count = shared_columns();
  kernels::PreciseSums sums(columns());
  kernels::add_transposed_precisely(*features_, lambda, sums);
  // Three parts, each of which gathers the exact errors of the one before, make a short chain of
  // steps.
  Array<double> lowest(columns(), 0.0);
  const auto add = [&](Index i, Index j) {
    const DoubleDouble total = exact_sum(sums.high[j], lambda[i]);
    const DoubleDouble low = exact_sum(sums.low[j], total.low);
    sums.set(j, {total.high, low.high});
    lowest[j] += low.low;
    sums.terms[j] += std::abs(lambda[i]);
  };
  for (Index i = 0; has_ones() && i < rows(); ++i) add(i, feature_count());
  if (factors() != nullptr)
    factors()->for_each_entry(
        rows(), [&, first = first_indicator()](Index i, Index j) { add(i, first + j); });
  for (Index j = feature_count(); j < columns(); ++j)
    sums.set(j, exact_sum(sums.high[j], sums.low[j]) + DoubleDouble{lowest[j]});

  Array<double> message;
  for (Index j = 0; j < count; ++j)
    message.insert(message.end(), {sums.high[j], sums.low[j], sums.terms[j]});
  communicator().merge_to_root(message, [](ConstSpan from, Span into) {
    for (std::size_t k = 0; k < from.size(); k += 3) {
      const DoubleDouble total =
          DoubleDouble{from[k], from[k + 1]} + DoubleDouble{into[k], into[k + 1]};
      into[k] = total.high;
      into[k + 1] = total.low;
      into[k + 2] += from[k + 2];
    }
  });
  communicator().broadcast_sequence(message);
  for (Index j = 0; j < count; ++j) {
    sums.set(j, {message[3 * j], message[3 * j + 1]});
    sums.terms[j] = message[3 * j + 2];
  }
  return sums;
}

Objective GivenProblem::objective(const Coefficients& y, const Residuals& residuals) const {
  DoubleDouble exact;
  DoubleDouble forgiven;
  const LossFormulas& formulas = loss();
  for (Index i = 0; i < rows(); ++i) {
    const double x = residuals.x[i];
    const DoubleDouble value{weight(i) * formulas.value(x)};
    exact = exact + value;
    if (!(std::abs(x) < rounding(i, residuals.terms[i]))) forgiven = forgiven + value;
  }
  double penalty = 0;
  for (Index j = counted().begin; j < counted().end; ++j)
    if (has_penalty(j))
      penalty += view_.model.l1 * std::abs(y[j].high) + view_.model.l2 * square(y[j].high) / 2;
  std::array<double, 2> sums = {exact.high + penalty, forgiven.high + penalty};
  communicator().sum_each(sums);
  return {sums[0], sums[1]};
}

}  // namespace cleave::regression
