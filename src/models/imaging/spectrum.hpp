#pragma once

#include <complex>

#include "cleave/imaging.hpp"
#include "models/imaging/transform.hpp"

namespace cleave::imaging {

using Complex = std::complex<double>;

/// |K y - c|^2 = sum_k copies_k |gain_k Y_k - target_k|^2 + misfit, over the Fourier coefficients Y
/// of y that the ranks hold.
struct Spectrum {
  Array<double> copies;  ///< 2 if the conjugate coefficient is not held, and otherwise 1.
  Array<double> gain;    ///< At least 0.
  Array<Complex> target;
  double misfit = 0;  ///< What no real image can match, over all ranks.
};

/// Collective. That of deblurring, or of a reconstruction. Throws InputError if a reconstruction
/// must match samples that no real image has.
[[nodiscard]] Spectrum make_spectrum(const Restoration& restoration, const Strips& strips,
                                     operators::Transform& fourier);

[[nodiscard]] inline Complex* complex_coefficients(operators::Transform& fourier) {
  return reinterpret_cast<Complex*>(fourier.coefficients().data());
}

}  // namespace cleave::imaging
