#include "models/regression/finish/costs.hpp"

#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

constexpr double typical_steps = 14;
constexpr double per_flop = 0.04;  // In BLAS.

double order_of(const Metric& metric) {
  return metric.is_diagonal() ? 0 : static_cast<double>(metric.space().global_size());
}

}  // namespace

Costs::Costs(const RegressionView& view)
    : whole_{view.total_rows, view.columns().global_size()},
      entries_(static_cast<double>(
          view.communicator().sum(entry_count(view.model.design->features().lines())))),
      is_dense_(view.communicator().all(
          std::holds_alternative<DenseMatrix>(view.model.design->features().lines()))),
      is_whitened_(view.is_ill_conditioned),
      can_share_data_(view.is_split_by_rows()),
      metric_order_(order_of(view.scaled.columns) + order_of(view.scaled.rows)) {}

double Costs::pass() const {
  return product(whole_.columns, static_cast<Index>(entries_)) + 0.7 * square(metric_order_);
}

double Costs::product(Index columns, Index entries) const {
  return static_cast<double>(entries) * (is_dense_ ? 0.7 : 2.5) +
         10 * static_cast<double>(whole_.rows + columns);
}

double Costs::factorisation(Size size, Index entries) const {
  const auto order = static_cast<double>(size.columns);
  const double per_row = static_cast<double>(entries) / static_cast<double>(whole_.rows);
  double gram = is_dense_ ? per_flop * square(order) : 0.6 * square(per_row);
  if (is_whitened_) gram = 2 * per_flop * square(order);
  return static_cast<double>(size.rows) * gram + square(order) * (per_flop * order / 3 + 5);
}

double Costs::solve(Size size) const {
  const double entries =
      entries_ * static_cast<double>(size.columns) / static_cast<double>(whole_.columns);
  const double products = 5 * entries / static_cast<double>(whole_.rows) * (is_dense_ ? 0.5 : 1.5);
  return typical_steps * (static_cast<double>(size.rows) * (products + 40) +
                          factorisation(size, static_cast<Index>(entries)));
}

bool Costs::can_copy(Size size, bool is_transposed) const {
  const double share = static_cast<double>(size.rows) / static_cast<double>(whole_.rows) *
                       static_cast<double>(size.columns) / static_cast<double>(whole_.columns);
  // A copy may take a quarter of the data and some 30 MB; half that if it must be transposed.
  return share * entries_ * (is_transposed ? 2 : 1) <= entries_ / 4 + 4e6;
}

std::optional<Size> Costs::fitted(Size needed) const {
  needed.rows = 2 * needed.rows > whole_.rows ? whole_.rows : needed.rows;
  if (needed.columns > largest_gram_order) return {};
  if (can_copy(needed, !can_share_data_)) return needed;
  if (can_share_data_ && whole_.columns <= largest_gram_order) return whole_;
  return {};
}

}  // namespace cleave::regression
