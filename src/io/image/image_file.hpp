#pragma once

#include <optional>
#include <string>

#include "cleave/imaging.hpp"
#include "io/hdf5/storage_check.hpp"
#include "parallel/communicator.hpp"

// Images in any format. Unless it says otherwise, a call is collective and throws on every rank.
namespace cleave::io {

enum class ImageFormat { png, netpbm, tiff, hdf5 };

/// Not collective. The format that an extension stands for, if any.
[[nodiscard]] std::optional<ImageFormat> format_named_by(const std::string& path);

/// Not collective. The same, but throws InputError unless it is a picture with so many channels.
[[nodiscard]] ImageFormat picture_format(const std::string& path, Index channels);

/// Which rows a rank reads.
enum class Share { strip, all, none };

/// Recognises the format by content. Of an HDF5 file it reads `dataset`; if that is missing and
/// does not begin with a slash, /image. The listener hears of entries that were never written.
[[nodiscard]] Image read_image(const Communicator& communicator, const std::string& path,
                               const std::string& dataset, const hdf5::Listener& listener,
                               Share share = Share::strip);

/// A grey image, or one whose channels are equal, whole on every rank.
[[nodiscard]] DenseMatrix read_psf(const Communicator& communicator, const std::string& path,
                                   const hdf5::Listener& listener);

/// Rank 0 collects the rounded samples, and writes them.
void write_picture(const Communicator& communicator, const Image& image, ImageFormat format,
                   const std::string& path);

}  // namespace cleave::io
