#include "models/regression/finish/kinked/residual_scan.hpp"

#include <bit>
#include <cmath>
#include <utility>

#include "kernels/select.hpp"

namespace cleave::regression {
namespace {

/// The leading bits of a positive float are its bin: the exponent and 3 of the fraction's 23 bits.
/// So a band is at most an eighth wider than asked, and the histogram is a short message.
constexpr unsigned ignored_bits = 20;
constexpr std::size_t bin_count = 1U << (31 - ignored_bits);
/// Larger residuals share a bin, whose end is still a finite float.
constexpr double largest_binned = 1e30;

std::size_t bin_of(double size) {
  return std::bit_cast<std::uint32_t>(static_cast<float>(std::min(largest_binned, size))) >>
         ignored_bits;
}

double end_of_bin(std::size_t bin) {
  return std::bit_cast<float>(static_cast<std::uint32_t>(bin + 1) << ignored_bits);
}

}  // namespace

ResidualScan::ResidualScan(const RegressionView& view)
    : view_(view),
      residuals_(view.weights.size()),
      bt_lambda_(view.columns().size()),
      descent_(bt_lambda_.size()) {}

void ResidualScan::read_all() {
  stride_ = 1;
  nearest_.reset();
}

void ResidualScan::read_sample(Index stride) { stride_ = stride; }

void ResidualScan::read_nearest(Index rows) {
  const auto is_far = [&, width = band(rows).width](Index i) {
    return std::abs(residuals_[i]) > width;
  };
  if (nearest_) {
    std::erase_if(*nearest_, is_far);
    return;
  }
  nearest_.emplace();
  for (Index i = 0; i < std::ssize(residuals_); ++i) {
    if (!is_far(i)) nearest_->push_back(i);
  }
}

double ResidualScan::update_nearest(ConstSpan old_y) {
  const operators::Design& design = *view_.model.design;
  const Matrix& lines = design.features().lines();
  const std::span<const Index> rows = *nearest_;  // NOLINT(bugprone-unchecked-optional-access)
  const Array<double> fits = kernels::multiply_rows(lines, rows, y_);
  const double constant = dot(design.offsets(), y_);
  // The loss is linear in y, but for the rows that change sides.
  double loss = loss_;
  if (view_.communicator().is_root()) loss -= dot(bt_lambda_, combination(y_, -1, old_y));
  Array<double> change(bt_lambda_.size(), 0.0);
  double total_jump = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Index i = rows[k];
    const double residual = view_.form.c.read()[i] - fits[k] - constant;
    const double jump = view_.slope(i, residual) - view_.slope(i, residuals_[i]);
    residuals_[i] = residual;
    ++histogram_[bin_of(std::abs(residual) / view_.model.spread)];
    if (jump == 0) continue;
    kernels::add_row(lines, i, jump, change);
    total_jump += jump;
    loss += jump * residual;
  }
  add_scaled(total_jump, design.offsets(), change);
  view_.communicator().sum_each(change);
  add_scaled(1, change, bt_lambda_);
  return loss;
}

double ResidualScan::sweep_rows() {
  const RegressionForm& model = view_.model;
  double loss = 0;
  const auto visit = [&, c = view_.form.c.read(), per_spread = 1 / model.spread](Index first,
                                                                                 Span panel) {
    // Rows past the data's belong to the penalty's copy.
    const Index count = std::clamp<Index>(std::ssize(residuals_) - first, 0, std::ssize(panel));
    std::ranges::fill(panel.subspan(count), 0);
    loss += sum_over({0, count}, [&, middle = (model.highest + model.lowest) / 2,
                                  half = (model.highest - model.lowest) / 2](Index i) {
      const double residual = residuals_[first + i] = c[first + i] - panel[i];
      panel[i] = view_.weights[first + i] *
                 (middle + model.tilt * c[first + i] + std::copysign(half, residual));
      return panel[i] * residual;
    });
    for (Index i = first; i < first + count; ++i)
      histogram_[bin_of(std::abs(residuals_[i]) * per_spread)] += stride_;
  };
  if (stride_ == 1) {
    view_.form.b.sweep(y_, visit, bt_lambda_);
    return loss;
  }
  std::ranges::fill(bt_lambda_, 0);
  model.design->sweep_rows(y_, visit, bt_lambda_, stride_);
  view_.communicator().sum_each(bt_lambda_);
  for (double& value : bt_lambda_) value *= static_cast<double>(stride_);
  return loss * static_cast<double>(stride_);
}

void ResidualScan::take(Array<double> y) {
  const Array<double> old_y = std::exchange(y_, std::move(y));
  const RegressionForm& model = view_.model;
  histogram_.assign(bin_count, 0);
  double objective = loss_ = nearest_ ? update_nearest(old_y) : sweep_rows();

  for (Index j = 0; j < std::ssize(y_); ++j) {
    const double l1 = model.l1_of(j);
    const double l2 = model.l2_of(j);
    descent_[j] = bt_lambda_[j] - l2 * y_[j] -
                  (y_[j] == 0 ? std::clamp(bt_lambda_[j], -l1, l1) : std::copysign(l1, y_[j]));
    if (view_.columns().counted().contains(j))
      objective += l1 * std::abs(y_[j]) + l2 * square(y_[j]) / 2;
  }
  const Communicator& communicator = view_.communicator();
  communicator.sum_each(histogram_);
  objective_ = communicator.sum(objective);
  // doubt = sqrt(d' (B' W B)^-1 d / sum_i w_i) / (highest - lowest), for the descent d. The
  // columns' metric stands for B' W B.
  Array<double> whitened = descent_;
  doubt_ = std::sqrt(communicator.sum(view_.scaled.columns.precondition(0, whitened)) /
                     view_.total_weight) /
           (model.highest - model.lowest);
}

ResidualScan::Band ResidualScan::band(Index rows) const {
  Band band;
  for (std::size_t bin = 0; bin < bin_count && band.rows < rows; ++bin) {
    if (histogram_[bin] == 0) continue;
    band = {end_of_bin(bin) * view_.model.spread, band.rows + histogram_[bin]};
  }
  return band;
}

}  // namespace cleave::regression
