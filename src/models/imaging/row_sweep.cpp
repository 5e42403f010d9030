#include "models/imaging/row_sweep.hpp"

#include "parallel/activity.hpp"
#include "parallel/agree.hpp"

namespace cleave::imaging {
namespace {

/// Each step keeps about five rows of numbers in use, and a core's own cache should hold them all.
constexpr Index rows_per_step = 5;
constexpr Index cache_bytes = 512 * Index{1024};
/// A few steps together still pay from the shared cache. Very many save no more memory traffic, and
/// leave more rows at the strip's ends to be done a step at a time.
constexpr Index least_batch = 4;
constexpr Index largest_batch = 16;

Index steps_in_cache(Index width) {
  return std::clamp<Index>(cache_bytes / (rows_per_step * width * Index{sizeof(double)}),
                           least_batch, largest_batch);
}

}  // namespace

RowSweep::RowSweep(operators::Stencil& stencil, const DataTerm& term)
    : stencil_(stencil), term_(term) {
  const Strips& strips = stencil.strips();
  is_by_pixel_ = strips.communicator.any(!strips.own.empty() && term.row_cost(0));
  agree(strips.communicator, [&] {
    argument_.resize(is_by_pixel_ ? strips.width() : strips.size());
    outer_ = spare_ = Array<double>(strips.width() + strips.channels, 0.0);
    fronts_.assign(is_by_pixel_ ? steps_in_cache(strips.width()) : 1, {{}, spare_, spare_});
  });
  for (Index t = 0; is_by_pixel_ && t < batch(); ++t)
    fronts_[t].rows = {t + 1, strips.own.size() - t - 1};
}

void RowSweep::take(const Lengths& lengths, Index count, Span y, Span lambda) {
  lengths_ = lengths;
  y_ = y;
  lambda_ = lambda;
  if (is_by_pixel_) sweep_inner_rows(count);
  for (Index t = 0; t < count; ++t) sweep_outer_rows(fronts_[t]);
}

void RowSweep::sweep_inner_rows(Index count) {
  const Timed timed(Activity::kernels);
  for (Index leading = 0; leading < stencil_.strips().own.size(); ++leading) {
    for (Index t = 0; t < count; ++t) {
      Front& front = fronts_[t];
      const Index row = leading - t;
      if (!front.rows.contains(row)) continue;
      if (row > front.rows.begin) {
        descend_to(row, front.latest);
      } else {
        step_pixels(row, front.latest);
        front.first = front.latest;
      }
    }
  }
}

void RowSweep::sweep_outer_rows(Front& front) {
  if (is_by_pixel_) {
    stencil_.prepare_adjoint(lambda_);
  } else {
    stencil_.adjoint(lambda_, lengths_.primal, y_, argument_);
    term_.prox(argument_, lengths_.primal);
  }
  const Index rows = stencil_.strips().own.size();
  if (rows > 0) step_pixels(0, outer_);
  const double* beyond = stencil_.row_below(outer_.data());
  if (rows == 0) return;

  const Timed timed(Activity::kernels);
  Index row = 1;
  if (!front.rows.empty()) {
    for (; row < front.rows.begin; ++row) descend_to(row, outer_);
    step_differences(row - 1, outer_, front.first.data());
    std::swap(outer_, front.latest);
    row = front.rows.end;
  }
  for (; row < rows; ++row) descend_to(row, outer_);
  step_differences(rows - 1, outer_, beyond == nullptr ? outer_.data() : beyond);
}

void RowSweep::descend_to(Index row, Array<double>& reflected) {
  step_pixels(row, spare_);
  step_differences(row - 1, reflected, spare_.data());
  std::swap(reflected, spare_);
}

void RowSweep::step_pixels(Index row, Array<double>& reflected) {
  const Index width = stencil_.strips().width();
  double* pixels = &y_[row * width];
  const std::optional<kernels::PixelCost> cost = term_.row_cost(row);
  if (cost) stencil_.adjoint_row(row, lambda_, lengths_.primal, pixels, argument_.data());
  kernels::step_pixels(width, cost ? &*cost : nullptr, {lengths_.primal, lengths_.relaxation},
                       &argument_[cost ? 0 : row * width], pixels, reflected.data());
}

void RowSweep::step_differences(Index row, Array<double>& reflected, const double* below) {
  const Strips& strips = stencil_.strips();
  kernels::step_differences({strips.width(), strips.channels}, {lengths_.dual, lengths_.relaxation},
                            reflected.data(), below, &lambda_[2 * row * strips.width()]);
}

}  // namespace cleave::imaging
