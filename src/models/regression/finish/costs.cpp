#include "models/regression/finish/costs.hpp"

#include "linalg/costs.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave::regression {
namespace {

/// Of an interior-point solve, each with this many products.
constexpr double typical_steps = 14;
constexpr double products_per_step = 5;
/// Beside the matrix's entries: a pass's work on each row and column, and a step's on each row.
constexpr double per_line = 10;
constexpr double per_pair = 40;
/// One entry in a product with the matrix or its transpose alone.
constexpr double per_dense_entry = 0.5;
constexpr double per_sparse_entry = 1.5;
/// A copy may take this share of the data's entries and these more, some 30 MB.
constexpr double copy_share = 0.25;
constexpr double copy_allowance = 4e6;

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
  return product(whole_.columns, static_cast<Index>(entries_)) +
         linalg::dense_pass_nanoseconds * square(metric_order_);
}

double Costs::product(Index columns, Index entries) const {
  return static_cast<double>(entries) *
             (is_dense_ ? linalg::dense_pass_nanoseconds : linalg::sparse_pass_nanoseconds) +
         per_line * static_cast<double>(whole_.rows + columns);
}

double Costs::factorisation(Size size, Index entries) const {
  const auto order = static_cast<double>(size.columns);
  const double per_row = static_cast<double>(entries) / static_cast<double>(whole_.rows);
  double gram = is_dense_ ? linalg::blas_nanoseconds * square(order)
                          : linalg::sparse_pair_nanoseconds * square(per_row);
  if (is_whitened_) gram = 2 * linalg::blas_nanoseconds * square(order);
  return static_cast<double>(size.rows) * gram + linalg::cholesky_nanoseconds(order);
}

double Costs::solve(Size size) const {
  const double entries =
      entries_ * static_cast<double>(size.columns) / static_cast<double>(whole_.columns);
  const double products = products_per_step * entries / static_cast<double>(whole_.rows) *
                          (is_dense_ ? per_dense_entry : per_sparse_entry);
  return typical_steps * (static_cast<double>(size.rows) * (products + per_pair) +
                          factorisation(size, static_cast<Index>(entries)));
}

bool Costs::can_copy(Size size, bool is_transposed) const {
  const double share = static_cast<double>(size.rows) / static_cast<double>(whole_.rows) *
                       static_cast<double>(size.columns) / static_cast<double>(whole_.columns);
  return share * entries_ * (is_transposed ? 2 : 1) <= copy_share * entries_ + copy_allowance;
}

std::optional<Size> Costs::fitted(Size needed) const {
  needed.rows = 2 * needed.rows > whole_.rows ? whole_.rows : needed.rows;
  if (needed.columns > largest_gram_order) return {};
  if (can_copy(needed, !can_share_data_)) return needed;
  if (can_share_data_ && whole_.columns <= largest_gram_order) return whole_;
  return {};
}

}  // namespace cleave::regression
