#include "models/regression/finish/kinked/screening.hpp"

#include <cmath>
#include <numeric>

#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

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
      y[j] = std::abs(of_copy[j]) > 0.97 * l1 ? y[j] : 0;
  }
  // Whitening needs all columns.
  if (view.is_ill_conditioned || space.global_size() <= 50) {
    take_all_columns();
    return;
  }
  Array<double> s = bt_lambda_of(view, lambda);
  for (Index j = 0; j < space.size(); ++j) {
    if (y[j] != 0 || !view.model.is_feature(j)) s[j] = infinity;
  }
  const std::vector<double> all = space.gather(s);
  add_columns(all, 0.97 * l1, space.global_size());
  add_columns(all, -1, column_count() / 10 + 20);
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
  // Leaving a few out saves less than another round would cost.
  if (std::ssize(s) <= largest_gram_order && 10 * column_count() > 6 * std::ssize(s))
    take_all_columns();
}

void Screening::take_all_columns() {
  columns_.resize(view_.columns().global_size());
  std::iota(columns_.begin(), columns_.end(), 0);
}

Size Screening::needed(double doubt) const {
  // A row's fit moves by a nearly normal amount, so 3.5 deviations on each side hold nearly all
  // that cross.
  const auto rows = static_cast<double>(view_.total_rows);
  // Near the solution the kinks hide part of the distance, and a few more rows cost less than a
  // pass.
  doubt = std::max(doubt, std::min(3 * static_cast<double>(column_count()) / rows, 0.002));
  const double wanted =
      margin_ * (7 * doubt * rows + 2 * static_cast<double>(column_count()) + 200);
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
  const auto misfit = [&, lambda = point.lambda.read()](Index i) {
    return (lambda[i] - view_.slope(i, residuals[i])) * residuals[i];
  };
  for (Index i = 0; i < view_.model.own_rows; ++i) {
    // Any multiplier suits a residual that is 0 to within rounding.
    if (misfit(i) < 0 && std::abs(residuals[i]) > 1e-14 * (std::abs(c[i]) + view_.model.spread) &&
        !std::ranges::binary_search(set.rows, i)) {
      recalled_rows_.push_back(i);
    }
  }
  // A solution that has run far off crosses most rows. Those that it has gone furthest past hold it
  // back best.
  const auto most = static_cast<Index>(set.rows.size() / 2 + 50);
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
  add_columns(
      all, (1 + 1e-12) * view_.model.l1,
      view_.columns().global_size() <= view_.total_rows ? largest_gram_order : before / 2 + 50);
  if (column_count() == before) return false;
  // Columns far from use make way, until cycling would be a risk.
  if (++column_rounds_ <= 4 && column_count() < std::ssize(all)) {
    std::erase_if(columns_, [&](Index j) {
      return std::abs(all[j]) < 0.8 * view_.model.l1 && j != view_.ones_column;
    });
  }
  add_columns(all, 0.95 * view_.model.l1, before / 10 + 20);
  return true;
}

}  // namespace cleave::regression
