#include "models/regression/finish/kinked/screening.hpp"

#include <cmath>
#include <numeric>

#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

// Columns. At the solution |s_j| = l1 for a column in use, and |s_j| <= l1 for the others.

/// A first-order s is good to a few percent, so a column with this share of l1 may be in use.
constexpr double in_use_share = 0.97;
/// After a round, columns with this share of l1 are likely to come into use in the next.
constexpr double nearly_in_use_share = 0.95;
/// Those below this share are not, and leave the set.
constexpr double unused_share = 0.8;
/// They leave in the first rounds only. After that the set only grows, so it cannot cycle.
constexpr int rounds_that_drop_columns = 4;
/// |s_j| exceeds l1 only if it does so by this share, which is more than its rounding.
constexpr double column_violation = 1e-12;
/// A solve on so few columns is too cheap for screening them to pay.
constexpr Index fewest_screened_columns = 50;
/// With more than this share of the columns, leaving the rest out saves less than a round costs.
constexpr Index most_screened_tenths = 6;
/// A set takes one spare column for so many in use, and a fixed number more. That adds little to a
/// solve, and may save a round.
constexpr Index columns_per_spare = 10;
constexpr Index least_spare_columns = 20;

// Rows.

/// A row's fit moves by a nearly normal amount, so 3.5 deviations on each side hold nearly all the
/// rows that cross it.
constexpr double band_deviations = 7;
/// The solution fits about one row exactly for each column. A set has twice those, and a number
/// more that is cheap and covers the chance variation of a small count.
constexpr double rows_per_column = 2;
constexpr double least_spare_rows = 200;
/// Near the solution the kinks hide part of the distance. So the doubt counts as at least that of
/// this many rows to a column, up to a share of all rows that costs less than another pass.
constexpr double hidden_rows_per_column = 3;
constexpr double largest_hidden_doubt = 0.002;
/// A residual below this share of its target, some tens of units in the last place, counts as 0.
constexpr double zero_residual_share = 1e-14;
/// A set that proved too small grows by this factor, so that a few rounds reach any size.
constexpr double widening_factor = 3;

/// The most rows, or columns of wide data, that a round adds to a set of this size. A solution that
/// has run far off violates most of them, though few bind in the end.
constexpr Index most_recalled(Index size) { return size / 2 + 50; }

constexpr Index spare_columns(Index in_use) {
  return in_use / columns_per_spare + least_spare_columns;
}

/// Collective. B' lambda over the data rows alone.
Array<double> bt_lambda_of(const RegressionView& view, ConstSpan lambda) {
  Array<double> padded(lambda.begin(), lambda.begin() + view.model.own_rows);
  padded.resize(view.form.layout.rows.size(), 0.0);
  Array<double> s(view.columns().size());
  view.form.b.multiply(Side::columns, padded, s);
  return s;
}

}  // namespace

Screening::Screening(const RegressionView& view, ConstSpan lambda, Span y) : view_(view) {
  const Space& space = view.columns();
  const double l1 = view.model.l1;
  if (l1 == 0) {
    take_all_columns();
    return;
  }
  // Under a copy y has no zeros, but a column is in use only if its row's multiplier is at an end.
  if (!view.scaled.columns.is_diagonal()) {
    Array<double> of_copy(lambda.begin() + view.model.own_rows, lambda.end());
    of_copy.resize(space.size(), 0.0);
    view.communicator().sum_each(Span(of_copy).first(space.shared()));
    for (Index j = 0; view.model.is_feature(j); ++j)
      y[j] = std::abs(of_copy[j]) > in_use_share * l1 ? y[j] : 0;
  }
  // Whitening needs all columns.
  if (view.is_ill_conditioned || space.global_size() <= fewest_screened_columns) {
    take_all_columns();
    return;
  }
  Array<double> s = bt_lambda_of(view, lambda);
  for (Index j = 0; j < space.size(); ++j) {
    if (y[j] != 0 || !view.model.is_feature(j)) s[j] = infinity;
  }
  const std::vector<double> all = space.gather(s);
  add_columns(all, in_use_share * l1, space.global_size());
  add_columns(all, -1, spare_columns(column_count()));
}

void Screening::add_columns(const std::vector<double>& s, double level, Index most) {
  std::vector<Index> candidates;
  for (Index j = 0; j < std::ssize(s); ++j) {
    if (std::abs(s[j]) > level && !std::ranges::binary_search(columns_, j)) candidates.push_back(j);
  }
  std::ranges::sort(candidates, {}, [&](Index j) { return std::pair(-std::abs(s[j]), j); });
  columns_.insert(columns_.end(), candidates.begin(),
                  candidates.begin() + std::min(most, std::ssize(candidates)));
  std::ranges::sort(columns_);
  if (std::ssize(s) <= largest_gram_order &&
      10 * column_count() > most_screened_tenths * std::ssize(s))
    take_all_columns();
}

void Screening::widen() { margin_ *= widening_factor; }

void Screening::take_all_columns() {
  columns_.resize(view_.columns().global_size());
  std::iota(columns_.begin(), columns_.end(), 0);
}

Size Screening::needed(double doubt) const {
  const auto rows = static_cast<double>(view_.total_rows);
  const auto columns = static_cast<double>(column_count());
  doubt = std::max(doubt, std::min(hidden_rows_per_column * columns / rows, largest_hidden_doubt));
  const double wanted =
      margin_ * (band_deviations * doubt * rows + rows_per_column * columns + least_spare_rows);
  return {wanted < rows ? static_cast<Index>(wanted) + recalled_count_ : view_.total_rows,
          column_count()};
}

WorkingSet Screening::choose(const ResidualScan& scan, Size size) {
  WorkingSet set;
  if (size.columns > column_count()) take_all_columns();
  set.columns = columns_;
  const double width =
      size.rows < view_.total_rows ? scan.band(size.rows - recalled_count_).width : infinity;
  std::vector<Index> near;
  for (Index i = 0; i < view_.model.own_rows; ++i) {
    if (std::abs(scan.residuals()[i]) <= width) near.push_back(i);
  }
  std::ranges::set_union(near, recalled_rows_, std::back_inserter(set.rows));
  return set;
}

bool Screening::recall_rows(const Point& point, const WorkingSet& set) {
  const std::size_t before = recalled_rows_.size();
  const ConstSpan c = view_.form.c.read();
  const ConstSpan residuals = point.v.read();
  // lambda_i r_i - loss_i(r_i), which is 0 if lambda_i is a subgradient and otherwise negative.
  const auto misfit = [&, lambda = point.lambda.read()](Index i) {
    return (lambda[i] - view_.slope(i, residuals[i])) * residuals[i];
  };
  for (Index i = 0; i < view_.model.own_rows; ++i) {
    // Any multiplier suits a residual that is 0 to within rounding.
    if (misfit(i) < 0 &&
        std::abs(residuals[i]) > zero_residual_share * (std::abs(c[i]) + view_.model.spread) &&
        !std::ranges::binary_search(set.rows, i)) {
      recalled_rows_.push_back(i);
    }
  }
  // The rows that the solution has gone furthest past hold it back best.
  const Index most = most_recalled(std::ssize(set.rows));
  if (const auto first = recalled_rows_.begin() + static_cast<Index>(before);
      recalled_rows_.end() - first > most) {
    std::ranges::nth_element(first, first + most, recalled_rows_.end(), {}, misfit);
    recalled_rows_.erase(first + most, recalled_rows_.end());
  }
  const Index found = view_.communicator().sum<Index>(recalled_rows_.size() - before);
  std::ranges::sort(recalled_rows_);
  recalled_count_ += found;
  return found > 0;
}

bool Screening::recall_columns(ConstSpan s) {
  const std::vector<double> all = view_.columns().gather(s);
  const Index before = column_count();
  add_columns(all, (1 + column_violation) * view_.model.l1,
              view_.columns().global_size() <= view_.total_rows ? largest_gram_order
                                                                : most_recalled(before));
  if (column_count() == before) return false;
  if (++column_rounds_ <= rounds_that_drop_columns && column_count() < std::ssize(all)) {
    std::erase_if(columns_, [&](Index j) {
      return std::abs(all[j]) < unused_share * view_.model.l1 && j != view_.ones_column;
    });
  }
  add_columns(all, nearly_in_use_share * view_.model.l1, spare_columns(before));
  return true;
}

}  // namespace cleave::regression
