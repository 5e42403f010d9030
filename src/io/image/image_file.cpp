#include "io/image/image_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <filesystem>

#include "io/destination.hpp"
#include "io/image/formats.hpp"
#include "io/wording.hpp"
#include "models/imaging/strips.hpp"
#include "models/imaging/validation.hpp"
#include "parallel/agree.hpp"

namespace cleave {
namespace io {
namespace {

ImageFormat format_by_content(const std::string& path) {
  using namespace std::string_view_literals;
  std::error_code left_to_opening;
  const auto status = std::filesystem::status(path, left_to_opening);
  if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status))
    throw InputError(path + ": is not a regular file");
  std::string start(4, '\0');
  start.resize(std::fread(start.data(), 1, start.size(), open_to_read(path).get()));
  if (start.empty()) throw InputError(path + ": is empty");
  if (start == "\x89PNG") return ImageFormat::png;
  for (const std::string_view magic : {"P2", "P3", "P5", "P6"}) {
    if (start.starts_with(magic)) return ImageFormat::netpbm;
  }
  for (const std::string_view magic : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (start == magic) return ImageFormat::tiff;
  }
  if (hdf5::is_hdf5(path)) return ImageFormat::hdf5;
  throw InputError(fmt::format("{}: is not a PNG, PGM, PPM, TIFF or HDF5 file: it begins with {}",
                               path, excerpt(start)));
}

}  // namespace

std::optional<ImageFormat> format_named_by(const std::string& path) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (extension == ".png") return ImageFormat::png;
  if (extension == ".pgm" || extension == ".ppm" || extension == ".pnm") return ImageFormat::netpbm;
  if (extension == ".tif" || extension == ".tiff") return ImageFormat::tiff;
  if (extension == ".h5" || extension == ".hdf5") return ImageFormat::hdf5;
  return {};
}

ImageFormat picture_format(const std::string& path, Index channels) {
  const ImageFormat format = format_named_by(path).value_or(ImageFormat::hdf5);
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("cannot write {}: {}", path, cause));
  };
  if (format == ImageFormat::hdf5) refuse("a picture's name must end in .png, .pgm, .ppm or .tif");
  if (channels != 1 && channels != 3)
    refuse(fmt::format("a picture has 1 channel or 3, but the image has {}", channels));
  if (channels == 3 && lower_case(path).ends_with(".pgm"))
    refuse("the image has colours, and a PGM has none");
  return format;
}

Image read_image(const Communicator& communicator, const std::string& path,
                 const std::string& dataset, const hdf5::Listener& listener, Share share) {
  const RowChoice choose = [&](Index rows) {
    if (share == Share::strip) return own_block(communicator, rows);
    return Range{0, share == Share::all ? rows : 0};
  };
  const ImageFormat format = agree(communicator, [&] { return format_by_content(path); });
  if (format != ImageFormat::hdf5) {
    return agree(communicator, [&] {
      if (format == ImageFormat::png) return read_png(path, choose);
      return format == ImageFormat::netpbm ? read_netpbm(path, choose) : read_tiff(path, choose);
    });
  }
  hdf5::StorageCheck check(communicator, hdf5::Gap::Kind::lost);
  const hdf5::Input stored = agree(communicator, [&] {
    const hdf5::Input file = hdf5::Input::open(path);
    const bool falls_back = !dataset.starts_with('/') && !file.has(dataset) && file.has("image");
    hdf5::Input found = file.at(falls_back ? "image" : dataset);
    found.check_is_stored();
    check.add_shared(found);
    return found;
  });
  check.finish(listener);
  return agree(communicator, [&] { return read_hdf5_image(stored, choose); });
}

DenseMatrix read_psf(const Communicator& communicator, const std::string& path,
                     const hdf5::Listener& listener) {
  const Image image = read_image(communicator, path, "psf", listener, Share::all);
  DenseMatrix psf{image.rows, image.columns, Array<double>(image.rows * image.columns)};
  for (Index k = 0; k < std::ssize(image.values); ++k) {
    double& entry = psf.values[k / image.channels];
    if (k % image.channels == 0) {
      entry = image.values[k];
    } else if (image.values[k] != entry) {
      throw InputError(path + ": a kernel must be grey, but its channels differ");
    }
  }
  return psf;
}

void write_picture(const Communicator& communicator, const Image& image, ImageFormat format,
                   const std::string& path) {
  const double white = image.bits == 8 ? 255 : 65535;
  Array<std::uint16_t> own(image.values.size());
  std::ranges::transform(image.values, own.begin(), [white](double value) {
    return static_cast<std::uint16_t>(std::lround(white * (value > 0 ? std::min(value, 1.0) : 0)));
  });
  std::vector<Index> counts(communicator.size(), 0);
  counts.front() = std::ssize(own);
  const Picture picture{image.rows, image.columns, image.channels, image.bits == 8 ? 8 : 16,
                        communicator.exchange<std::uint16_t>(own, counts)};
  agree(communicator, [&] {
    if (!communicator.is_root()) return;
    if (format == ImageFormat::png) write_png(path, picture);
    if (format == ImageFormat::netpbm) write_netpbm(path, picture);
    if (format == ImageFormat::tiff) write_tiff(path, picture);
  });
}

}  // namespace io

Image read_image(MPI_Comm communicator, const std::string& path) {
  return io::read_image(Communicator(communicator), path, "image", {});
}

void write_image(MPI_Comm communicator, const Image& image, const std::string& path) {
  const Communicator ranks(communicator);
  imaging::check_strip(ranks, image, "the image");
  const io::ImageFormat format = io::picture_format(path, image.channels);
  io::Destination(ranks, path).replace([&](const std::string& temporary) {
    io::write_picture(ranks, image, format, temporary);
  });
}

}  // namespace cleave
