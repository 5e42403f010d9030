#pragma once

#include <optional>

#include "cleave/imaging.hpp"
#include "models/imaging/gradient.hpp"
#include "models/imaging/image_rows.hpp"

namespace cleave::imaging {

/// g(y) = kappa fidelity(K y - c), over all ranks. Unlike another Function's, its value and its
/// prox are collective, as is `lower_bound`. They take this rank's strip.
class DataTerm : public Function {
 public:
  /// Infinite for a constraint.
  [[nodiscard]] virtual double kappa() const = 0;

  /// The image to start from.
  [[nodiscard]] virtual Array<double> first_image(bool as_published) const = 0;

  /// A lower bound on the least g + TV, from an image with this objective and a multiplier. No pair
  /// of that is longer than 1.
  [[nodiscard]] virtual double lower_bound(operators::Stencil& stencil, ConstSpan y,
                                           double objective, ConstSpan lambda) const = 0;

  /// Roughly what `lower_bound` costs, in iterations.
  [[nodiscard]] virtual double bound_cost() const = 0;

  /// The costs on a row of the strip, if g is a sum over the pixels.
  [[nodiscard]] virtual std::optional<kernels::PixelCost> row_cost(Index /*row*/) const {
    return {};
  }
};

/// Collective, for a restoration that has been checked.
[[nodiscard]] std::unique_ptr<DataTerm> make_pixel_term(const Restoration& restoration,
                                                        const Strips& strips);
[[nodiscard]] std::unique_ptr<DataTerm> make_spectral_term(const Restoration& restoration,
                                                           const Strips& strips);

/// Whether the mask holds a pixel, counted from the strip's first.
[[nodiscard]] inline bool is_known(const Image& mask, Index pixel) {
  const ConstSpan channels = ConstSpan(mask.values).subspan(pixel * mask.channels, mask.channels);
  return std::ranges::any_of(channels, [](double value) { return value != 0; });
}

}  // namespace cleave::imaging
