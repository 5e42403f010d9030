#include "kernels/spans.hpp"
#include "models/imaging/data_term.hpp"
#include "parallel/agree.hpp"

namespace cleave::imaging {
namespace {

/// The default kappas are the paper's, where it has one. Inpainting trusts its known pixels more.
struct DefaultKappas {
  double denoise;
  double inpaint;
};
constexpr DefaultKappas squared_kappas = {.denoise = 16, .inpaint = 32};
/// Under l1, a kappa above 2 + sqrt(2) keeps every known pixel.
constexpr DefaultKappas l1_kappas = {.denoise = 1.5, .inpaint = 4};
/// Over the root of the number of pixels, with which a norm grows. The paper's is at 512 x 512.
constexpr DefaultKappas l2_kappas = {.denoise = 280.0 / 512, .inpaint = 1.5};
/// A pixel is in four differences, so no entry of s = D' lambda is larger.
constexpr double largest_divergence = 4;

double default_kappa(const Restoration& restoration, double known_pixels) {
  const auto of_task = [&](DefaultKappas kappas) {
    return restoration.task == ImageTask::inpaint ? kappas.inpaint : kappas.denoise;
  };
  if (restoration.fidelity == Fidelity::squared) return of_task(squared_kappas);
  if (restoration.fidelity == Fidelity::l1) return of_task(l1_kappas);
  return of_task(l2_kappas) * std::sqrt(known_pixels);
}

/// The term of denoising and of inpainting.
///
/// Clipping an image to the range of the known pixels raises neither g nor TV. So an optimum lies
/// in that range, and over it the conjugate of g is finite even where a pixel is free.
class PixelTerm final : public DataTerm {
 public:
  PixelTerm(const Restoration& restoration, const Strips& strips)
      : strips_(strips),
        fidelity_(restoration.fidelity),
        is_masked_(restoration.task == ImageTask::inpaint) {
    agree(strips.communicator, [&] {
      data_ = restoration.data.values;
      known_.assign(is_masked_ ? strips.size() : strips.width(), 1.0);
    });
    for (Index j = 0; is_masked_ && j < strips.size(); ++j)
      known_[j] = is_known(restoration.mask, j / strips.channels) ? 1 : 0;
    const double known_pixels = scan_known_pixels();
    kappa_ = restoration.kappa.value_or(default_kappa(restoration, known_pixels));
  }

  [[nodiscard]] double kappa() const override { return kappa_; }
  [[nodiscard]] double strong_convexity() const override {
    return fidelity_ == Fidelity::squared && !is_masked_ ? kappa_ : 0;
  }
  [[nodiscard]] double bound_cost() const override { return 1; }

  // The paper's missing pixels start black, and ours at the mean.
  [[nodiscard]] Array<double> first_image(bool as_published) const override {
    Array<double> image = data_;
    for (Index j = 0; as_published && is_masked_ && j < std::ssize(image); ++j)
      image[j] *= known_[j];
    return image;
  }

  [[nodiscard]] std::optional<kernels::PixelCost> row_cost(Index row) const override {
    if (fidelity_ == Fidelity::l2) return {};
    return cost_of(row);
  }

  [[nodiscard]] double value(ConstSpan y) const override {
    if (fidelity_ == Fidelity::l2) return kappa_ * sum(residual_norms(y));
    double total = 0;
    for (Index row = 0; row < strips_.own.size(); ++row)
      total += kernels::cost_row(strips_.width(), cost_of(row), &y[row * strips_.width()]);
    return strips_.communicator.sum(total);
  }

  void prox(Span v, double step) const override {
    if (fidelity_ == Fidelity::l2) {
      shrink_residuals(v, step);
      return;
    }
    for (Index row = 0; row < strips_.own.size(); ++row)
      kernels::prox_row(strips_.width(), cost_of(row), step, &v[row * strips_.width()]);
  }

  // The least of g(y) - s.y over the range, with s = D' lambda, whose entries sum to 0.
  [[nodiscard]] double lower_bound(operators::Stencil& stencil, ConstSpan /*y*/,
                                   double /*objective*/, ConstSpan lambda) const override {
    Array<double> s(strips_.width());
    std::vector<double> squares(strips_.channels, 0.0);
    double total = 0;
    stencil.prepare_adjoint(lambda);
    for (Index row = 0; row < strips_.own.size(); ++row) {
      stencil.adjoint_row(row, lambda, 1, nullptr, s.data());
      kernels::PixelCost cost = cost_of(row);
      if (fidelity_ == Fidelity::l2) {
        add_by_channel(squares, [&](Index j) { return cost.known[j] * square(s[j]); });
        cost.kappa = largest_divergence;  // So that known pixels stay at the data.
      }
      total += kernels::bound_row(strips_.width(), cost, lowest_, highest_, s.data());
    }
    total = strips_.communicator.sum(total);
    if (fidelity_ != Fidelity::l2) return total;
    // That is right for a norm once lambda is scaled so that |s| <= kappa on the known pixels.
    strips_.communicator.sum_each(squares);
    return total * kappa_ / std::max(kappa_, std::sqrt(std::ranges::max(squares)));
  }

 private:
  [[nodiscard]] kernels::PixelCost cost_of(Index row) const {
    const Index first = row * strips_.width();
    return {fidelity_ == Fidelity::squared, kappa_, &data_[first], &known_[is_masked_ ? first : 0]};
  }

  /// Adds term(j), for the entries j of a row, to the sums of their channels.
  template <class Term>
  void add_by_channel(Span sums, const Term& term) const {
    const Index channels = strips_.channels;
    if (channels == 1) {
      sums[0] += sum_over({0, strips_.columns}, term);
      return;
    }
    for (Index k = 0; k < channels; ++k)
      sums[k] += sum_over({0, strips_.columns}, [&](Index j) { return term(j * channels + k); });
  }

  /// Collective. Finds the range of the known pixels, and gives the others their mean. Returns
  /// their number.
  double scan_known_pixels() {
    std::vector<double> sums(strips_.channels + 1, 0.0);
    for (Index row = 0; row < strips_.own.size(); ++row) {
      const kernels::PixelCost cost = cost_of(row);
      for (Index j = 0; j < strips_.width(); ++j) {
        if (cost.known[j] == 0) continue;
        lowest_ = std::min(lowest_, cost.data[j]);
        highest_ = std::max(highest_, cost.data[j]);
      }
      if (!is_masked_) continue;
      add_by_channel(sums, [&](Index j) { return cost.known[j] > 0 ? cost.data[j] : 0; });
      sums.back() += sum({cost.known, cost.known + strips_.width()}) / strips_.channels;
    }
    lowest_ = strips_.communicator.min(lowest_);
    highest_ = strips_.communicator.max(highest_);
    if (!is_masked_) return static_cast<double>(strips_.rows) * strips_.columns;
    strips_.communicator.sum_each(sums);
    for (Index j = 0; j < strips_.size(); ++j) {
      if (known_[j] == 0)
        data_[j] = std::clamp(sums[j % strips_.channels] / sums.back(), lowest_, highest_);
    }
    return sums.back();
  }

  /// Collective. For each channel.
  [[nodiscard]] std::vector<double> residual_norms(ConstSpan y) const {
    std::vector<double> norms(strips_.channels, 0.0);
    for (Index row = 0; row < strips_.own.size(); ++row) {
      add_by_channel(norms, [cost = cost_of(row), here = &y[row * strips_.width()]](Index j) {
        return cost.known[j] * square(here[j] - cost.data[j]);
      });
    }
    strips_.communicator.sum_each(norms);
    for (double& norm : norms) norm = std::sqrt(norm);
    return norms;
  }

  /// Collective. Shortens each channel's residual by step kappa, and no further than to 0.
  void shrink_residuals(Span v, double step) const {
    const std::vector<double> norms = residual_norms(v);
    Array<double> shares(strips_.width());
    for (Index j = 0; j < strips_.width(); ++j)
      shares[j] = step * kappa_ / std::max(norms[j % strips_.channels], step * kappa_);
    for (Index row = 0; row < strips_.own.size(); ++row) {
      for_each_index(strips_.width(), [cost = cost_of(row), share = shares.data(),
                                       here = &v[row * strips_.width()]](Index j) {
        here[j] = cost.data[j] + (1 - share[j] * cost.known[j]) * (here[j] - cost.data[j]);
      });
    }
  }

  Strips strips_;
  Fidelity fidelity_;
  bool is_masked_;
  double kappa_ = 0;
  Array<double> data_;
  Array<double> known_;  ///< 0 or 1. Without a mask, one row serves for all.
  double lowest_ = infinity;
  double highest_ = -infinity;
};

}  // namespace

std::unique_ptr<DataTerm> make_pixel_term(const Restoration& restoration, const Strips& strips) {
  return std::make_unique<PixelTerm>(restoration, strips);
}

}  // namespace cleave::imaging
