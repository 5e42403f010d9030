#include "solver/polish/survey.hpp"

#include <bit>
#include <cmath>
#include <utility>

namespace cleave::polish {
namespace {

// The leading bits of a positive float are its bin.
constexpr unsigned ignored_bits = 20;
constexpr std::size_t bin_count = 1U << (31 - ignored_bits);

std::size_t bin_of(double size) {
  return std::bit_cast<std::uint32_t>(static_cast<float>(std::min(1e30, size))) >> ignored_bits;
}

double end_of_bin(std::size_t bin) {
  return std::bit_cast<float>(static_cast<std::uint32_t>(bin + 1) << ignored_bits);
}

}  // namespace

Survey::Survey(const Subject& subject)
    : subject_(subject),
      residuals_(subject.weights.size()),
      pull_(subject.columns().size()),
      descent_(pull_.size()) {}

void Survey::take(Array<double> y) {
  y_ = std::move(y);
  const Hints::Regression& model = subject_.model;
  histogram_.assign(bin_count, 0);
  double objective = 0;
  const auto visit = [&, c = subject_.form.c.read(), per_spread = 1 / model.spread](Index first,
                                                                                    Span panel) {
    // Rows past the data's belong to the penalty's copy.
    const Index count = std::clamp<Index>(std::ssize(residuals_) - first, 0, std::ssize(panel));
    std::ranges::fill(panel.subspan(count), 0);
    objective += sum_over({0, count}, [&, middle = (model.highest + model.lowest) / 2,
                                       half = (model.highest - model.lowest) / 2](Index i) {
      const double residual = residuals_[first + i] = c[first + i] - panel[i];
      panel[i] = subject_.weights[first + i] * (middle + std::copysign(half, residual));
      return panel[i] * residual;
    });
    for (Index i = first; i < first + count; ++i)
      ++histogram_[bin_of(std::abs(residuals_[i]) * per_spread)];
  };
  subject_.form.b.sweep(y_, visit, pull_);

  for (Index j = 0; j < std::ssize(y_); ++j) {
    const double l1 = subject_.is_feature(j) ? model.l1 : 0;
    const double l2 = subject_.is_feature(j) ? model.l2 : 0;
    descent_[j] = pull_[j] - l2 * y_[j] -
                  (y_[j] == 0 ? std::clamp(pull_[j], -l1, l1) : std::copysign(l1, y_[j]));
    if (subject_.columns().counted().contains(j))
      objective += l1 * std::abs(y_[j]) + l2 * square(y_[j]) / 2;
  }
  const Communicator& communicator = subject_.communicator();
  communicator.sum_each(histogram_);
  objective_ = communicator.sum(objective);
  Array<double> whitened = descent_;
  doubt_ = std::sqrt(communicator.sum(subject_.scaled.columns.precondition(0, whitened)) /
                     subject_.total_weight) /
           (model.highest - model.lowest);
}

Survey::Band Survey::band(Index rows) const {
  Band band;
  for (std::size_t bin = 0; bin < bin_count && band.rows < rows; ++bin) {
    if (histogram_[bin] == 0) continue;
    band = {end_of_bin(bin) * subject_.model.spread, band.rows + histogram_[bin]};
  }
  return band;
}

}  // namespace cleave::polish
