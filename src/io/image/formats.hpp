#pragma once

#include <cstdint>
#include <cstdio>
#include <functional>
#include <memory>
#include <string>

#include "cleave/imaging.hpp"
#include "io/hdf5/input.hpp"

// The readers and writers of single formats. Nothing here is collective. A reader throws
// InputError, and a writer Error.
namespace cleave::io {

/// The rows to keep of an image that has so many.
using RowChoice = std::function<Range(Index rows)>;

[[nodiscard]] Image read_png(const std::string& path, const RowChoice& choose);
[[nodiscard]] Image read_netpbm(const std::string& path, const RowChoice& choose);
[[nodiscard]] Image read_tiff(const std::string& path, const RowChoice& choose);
/// Of shape (rows, columns) or (rows, columns, channels). A complex number gives two channels.
[[nodiscard]] Image read_hdf5_image(const hdf5::Input& dataset, const RowChoice& choose);

/// A whole grey or RGB picture, row by row.
struct Picture {
  Index rows;
  Index columns;
  Index channels;
  int bits;
  Array<std::uint16_t> samples;

  /// Sets the bytes of a row, the high byte of a sample first.
  void pack_row(Index row, std::vector<unsigned char>& bytes) const;
};

void write_png(const std::string& path, const Picture& picture);
void write_netpbm(const std::string& path, const Picture& picture);
void write_tiff(const std::string& path, const Picture& picture);

/// Makes room for the chosen rows of an image whose sizes are set, and returns them. The room takes
/// no memory until it is filled, so a damaged header costs none.
Range make_room(Image& image, const std::string& place, const RowChoice& choose);

/// Sample k of a row whose samples have one byte or two, the high one first.
[[nodiscard]] inline unsigned packed_sample(const unsigned char* bytes, int bits, Index k) {
  return bits == 8 ? bytes[k] : 256U * bytes[2 * k] + bytes[2 * k + 1];
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

[[nodiscard]] File open_to_read(const std::string& path);
/// Has `fill` write a new file, and throws if any of it was lost.
void write_file(const std::string& path, const std::function<void(std::FILE*)>& fill);

}  // namespace cleave::io
