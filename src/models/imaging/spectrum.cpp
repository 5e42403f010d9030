#include "models/imaging/spectrum.hpp"

#include <fmt/core.h>

#include "kernels/spans.hpp"
#include "models/imaging/data_term.hpp"
#include "parallel/agree.hpp"

namespace cleave::imaging {
namespace {

using operators::Transform;

/// Samples count as those of a real image to within this share, so that single precision passes.
constexpr double largest_asymmetry = 1e-6;

/// The kernel as an image, with its centre at the origin, and scaled so that its unitary transform
/// is the convolution's factor.
Array<double> wrapped_kernel(const DenseMatrix& psf, const Strips& strips) {
  Array<double> image(strips.size(), 0.0);
  const double scale =
      std::sqrt(static_cast<double>(strips.rows) * strips.columns) / sum(psf.values);
  for (Index i = 0; i < psf.rows; ++i) {
    const Index row = (i - psf.rows / 2 + strips.rows) % strips.rows;
    for (Index j = 0; strips.own.contains(row) && j < psf.columns; ++j) {
      const Index column = (j - psf.columns / 2 + strips.columns) % strips.columns;
      std::fill_n(&image[(row - strips.own.begin) * strips.width() + column * strips.channels],
                  strips.channels, scale * psf.row(i)[j]);
    }
  }
  return image;
}

/// The kernel's phase moves to the target.
void fill_from_blur(const Restoration& restoration, const Strips& strips, Transform& fourier,
                    Spectrum& spectrum) {
  const Complex* coefficients = complex_coefficients(fourier);
  fourier.forward(restoration.data.values);
  std::copy_n(coefficients, spectrum.target.size(), spectrum.target.begin());
  fourier.forward(wrapped_kernel(restoration.psf, strips));
  for (std::size_t k = 0; k < spectrum.gain.size(); ++k) {
    spectrum.gain[k] = std::abs(coefficients[k]);
    if (spectrum.gain[k] > 0) spectrum.target[k] *= std::conj(coefficients[k]) / spectrum.gain[k];
  }
}

struct PlacedSample {
  Index position;
  double real;
  double imaginary;
};

/// Collective. Sends each sample, and its conjugate at the opposite frequency, to the rank that
/// holds that coefficient, if any does.
Array<PlacedSample> deliver_samples(const Restoration& restoration, const Strips& strips,
                                    const Transform& fourier) {
  std::vector<std::vector<PlacedSample>> by_rank(strips.communicator.size());
  const auto send = [&](Transform::Frequency frequency, double real, double imaginary) {
    if (!fourier.holds(frequency)) return;
    const Transform::Place place = fourier.place_of(frequency);
    by_rank[place.rank].push_back({place.position, real, imaginary});
  };
  for (Index pixel = 0; pixel < strips.size(); ++pixel) {
    if (!is_known(restoration.mask, pixel)) continue;
    const Transform::Frequency frequency{strips.own.begin + pixel / strips.columns,
                                         pixel % strips.columns};
    const double* parts = &restoration.data.values[2 * pixel];
    send(frequency, parts[0], parts[1]);
    send(fourier.opposite(frequency), parts[0], -parts[1]);
  }
  std::vector<PlacedSample> outgoing;
  std::vector<Index> counts;
  for (const std::vector<PlacedSample>& share : by_rank) {
    outgoing.insert(outgoing.end(), share.begin(), share.end());
    counts.push_back(std::ssize(share));
  }
  return strips.communicator.exchange<PlacedSample>(outgoing, counts);
}

/// A coefficient gets no sample, one, or two, and each counts half for it and half for its
/// conjugate. Of two, only the mean can be matched.
void fill_from_samples(const Restoration& restoration, const Strips& strips, Transform& fourier,
                       Spectrum& spectrum) {
  const double root_half = std::sqrt(0.5);
  double energy = 0;
  double worst = 0;
  Index worst_position = 0;
  for (const auto& [k, real, imaginary] : deliver_samples(restoration, strips, fourier)) {
    const Complex sample(real, imaginary);
    energy += spectrum.copies[k] * std::norm(sample) / 2;
    if (spectrum.gain[k] == 0) {
      spectrum.gain[k] = root_half;
      spectrum.target[k] = root_half * sample;
      continue;
    }
    const Complex first = spectrum.target[k] / root_half;
    spectrum.gain[k] = 1;
    spectrum.target[k] = (first + sample) / 2.0;
    const double misfit = std::norm(first - sample) / 4;
    spectrum.misfit += spectrum.copies[k] * misfit;
    if (misfit > worst) std::tie(worst, worst_position) = std::pair(misfit, k);
  }
  const Communicator& communicator = strips.communicator;
  spectrum.misfit = communicator.sum(spectrum.misfit);
  if (restoration.kappa || spectrum.misfit <= square(largest_asymmetry) * communicator.sum(energy))
    return;
  const bool has_worst = worst == communicator.max(worst);
  agree(communicator, [&] {
    if (!has_worst) return;
    const auto [row, column] = fourier.frequency_at(worst_position);
    throw InputError(fmt::format(
        "no real image has these samples: the one at [{}, {}] is {:.3g} from the conjugate of that "
        "at the opposite frequency. Put frequency 0 first, or give a kappa if they are noisy",
        row, column, 2 * std::sqrt(worst)));
  });
}

}  // namespace

Spectrum make_spectrum(const Restoration& restoration, const Strips& strips, Transform& fourier) {
  const Index size = fourier.count() * strips.channels;
  Spectrum spectrum = agree(strips.communicator, [&] {
    return Spectrum{Array<double>(size), Array<double>(size, 0.0), Array<Complex>(size, 0.0)};
  });
  for (Index k = 0; k < size; ++k) {
    const Index column = fourier.frequency_at(k / strips.channels).column;
    spectrum.copies[k] = column == 0 || 2 * column == strips.columns ? 1 : 2;
  }
  if (restoration.task == ImageTask::deblur) {
    fill_from_blur(restoration, strips, fourier, spectrum);
  } else {
    fill_from_samples(restoration, strips, fourier, spectrum);
  }
  return spectrum;
}

}  // namespace cleave::imaging
