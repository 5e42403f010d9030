#pragma once

#include <mpi.h>

#include <optional>
#include <string>
#include <string_view>

#include "cleave/solve.hpp"

namespace cleave {

/// The rows of an image that this rank holds: FFTW's blocks of ceil(rows / ranks). The last ranks
/// may have none. Not collective.
[[nodiscard]] Range strip_of(MPI_Comm communicator, Index rows);

/// One rank's strip of an image. The sizes are those of the whole.
struct Image {
  Index rows = 0;
  Index columns = 0;
  Index channels = 1;
  /// Channel k of the pixel (i, j) is at ((i - strip.begin) * columns + j) * channels + k.
  Array<double> values;
  int bits = 16;  ///< Of a sample in a picture file: 8 or 16.
};

/// Collective. Reads a PNG, PGM, PPM or TIFF picture into [0, 1], without any alpha channel; or the
/// dataset /image of an HDF5 file, as it is. Throws InputError.
[[nodiscard]] Image read_image(MPI_Comm communicator, const std::string& path);

/// Collective. Writes the picture that the path's extension names, with values clipped to [0, 1].
void write_image(MPI_Comm communicator, const Image& image, const std::string& path);

/// Collective. The peak signal-to-noise ratio in decibels, for a peak of 1.
[[nodiscard]] double psnr(MPI_Comm communicator, const Image& image, const Image& reference);

/// The operator K of a restoration.
enum class ImageTask {
  denoise,      ///< The identity.
  deblur,       ///< Periodic convolution with `psf`.
  inpaint,      ///< The pixels in `mask`.
  reconstruct,  ///< The entries in `mask` of the unitary Fourier transform.
};

enum class Fidelity {
  squared,  ///< |r|^2 / 2. Deblurring and reconstruction take no other.
  l1,       ///< sum_j |r_j|
  l2,       ///< |r|, over each channel
};

[[nodiscard]] std::string_view to_string(ImageTask task);
[[nodiscard]] std::string_view to_string(Fidelity fidelity);

/// Minimise kappa fidelity(K Y - c) + TV(Y), the paper's (7.2), for each channel. TV sums the
/// lengths of the forward differences, which are 0 past the last row and column.
struct Restoration {
  MPI_Comm communicator = MPI_COMM_NULL;
  ImageTask task = ImageTask::denoise;
  /// c. For a reconstruction, its two channels are the real and the imaginary part of the
  /// transform, with frequency 0 first. Entries outside the mask may be anything.
  Image data;
  Fidelity fidelity = Fidelity::squared;
  /// If unset, a value that suits an image in [0, 1]; but a reconstruction then keeps K Y = c
  /// exactly, as in (7.3).
  std::optional<double> kappa;
  /// A pixel is known if any of its channels is not 0 here.
  Image mask;
  /// The whole kernel, on every rank, with its centre at (rows / 2, columns / 2). It is scaled to
  /// sum to 1.
  DenseMatrix psf;
};

struct Restored {
  /// Status::optimal says that a dual bound proves the objective, summed over the channels, to be
  /// within the tolerance of the optimum.
  Summary summary;
  double kappa = 0;  ///< Infinite where K Y = c is kept exactly.
  Image image;
  /// For each row of the strip: the multipliers of its differences across, then of those down.
  Array<double> multiplier;
  double rho0 = 0;  ///< As in Result.
};

/// Collective. Throws InputError on every rank if the parts do not fit together.
/// Options::on_iteration finds the strip in the block "image".
[[nodiscard]] Restored restore(const Restoration& restoration, const Options& options = {});

/// The same from a warm start, whose multiplier may be empty.
[[nodiscard]] Restored restore(const Restoration& restoration, const Options& options,
                               const Restored& start);

/// The same problem as f(B y) + g(y), for methods of your own: B takes the differences, f sums
/// their lengths, and g is the rest. The communicator must have one rank.
[[nodiscard]] Composite composite_of(const Restoration& restoration);

/// The K of a reconstruction with this mask, which is whole on the calling rank. For each frequency
/// in the mask, row by row, K Y has the real and then the imaginary part. Not collective.
[[nodiscard]] OperatorPtr fourier_samples(const Image& mask);

}  // namespace cleave
