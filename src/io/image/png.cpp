#include <fmt/core.h>
#include <png.h>

#include <csetjmp>

#include "io/image/formats.hpp"

namespace cleave::io {
namespace {

/// libpng's state for one file.
class PngCodec {
 public:
  explicit PngCodec(bool writes)
      : writes_(writes),
        png_((writes ? png_create_write_struct : png_create_read_struct)(PNG_LIBPNG_VER_STRING,
                                                                         &cause_, &fail, &ignore)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  }
  PngCodec(const PngCodec&) = delete;
  PngCodec& operator=(const PngCodec&) = delete;
  ~PngCodec() {
    writes_ ? png_destroy_write_struct(&png_, &info_)
            : png_destroy_read_struct(&png_, &info_, nullptr);
  }

  /// False if libpng fails. It then jumps out of `calls`, which must own nothing.
  template <class Calls>
  [[nodiscard]] bool attempt(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    calls(png_, info_);
    return true;
  }
  [[nodiscard]] const std::string& cause() const { return cause_; }

 private:
  static void fail(png_structp png, png_const_charp cause) {
    *static_cast<std::string*>(png_get_error_ptr(png)) = cause;
    png_longjmp(png, 1);
  }
  static void ignore(png_structp /*png*/, png_const_charp /*warning*/) {}

  bool writes_;
  std::string cause_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

Image read_png(const std::string& path, const RowChoice& choose) {
  const File file = open_to_read(path);
  PngCodec codec(false);
  const auto refuse = [&](const std::string& place) {
    throw InputError(
        fmt::format("{}: the PNG is damaged {}: {}", path, place,
                    std::feof(file.get()) != 0 ? "the file ends early" : codec.cause()));
  };
  Image image;
  int passes = 1;
  const auto read_header = [&](png_structp png, png_infop info) {
    png_init_io(png, file.get());
    png_read_info(png, info);
    png_set_expand(png);
    png_set_strip_alpha(png);
    passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    image.rows = png_get_image_height(png, info);
    image.columns = png_get_image_width(png, info);
    image.channels = png_get_channels(png, info);
    image.bits = png_get_bit_depth(png, info);
  };
  if (!codec.attempt(read_header)) refuse("in its header");

  // Rows can be decoded only in order, and only the end proves them right, so all are read.
  const Range kept = make_room(image, path, choose);
  const Index row_bytes = image.columns * image.channels * image.bits / 8;
  Array<unsigned char> bytes((kept.size() + 1) * row_bytes);
  for (Index count = 0; count < passes * image.rows; ++count) {
    const Index row = count % image.rows;
    unsigned char* into = &bytes[(kept.contains(row) ? row - kept.begin : kept.size()) * row_bytes];
    if (!codec.attempt([&](png_structp png, png_infop) { png_read_row(png, into, nullptr); }))
      refuse(fmt::format("near row {}", row));
  }
  if (!codec.attempt([](png_structp png, png_infop) { png_read_end(png, nullptr); }))
    refuse("after its last row");
  const double white = image.bits == 8 ? 255 : 65535;
  for (Index k = 0; k < std::ssize(image.values); ++k)
    image.values[k] = packed_sample(bytes.data(), image.bits, k) / white;
  return image;
}

void write_png(const std::string& path, const Picture& picture) {
  write_file(path, [&](std::FILE* file) {
    PngCodec codec(true);
    std::vector<unsigned char> bytes;
    const bool is_written = codec.attempt([&](png_structp png, png_infop info) {
      png_init_io(png, file);
      png_set_IHDR(png, info, picture.columns, picture.rows, picture.bits,
                   picture.channels == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB,
                   PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      // One rank compresses while the others wait, and higher levels gain little on a photograph.
      png_set_compression_level(png, 2);
      png_write_info(png, info);
      for (Index row = 0; row < picture.rows; ++row) {
        picture.pack_row(row, bytes);
        png_write_row(png, bytes.data());
      }
      png_write_end(png, nullptr);
    });
    if (!is_written && std::ferror(file) == 0)
      throw Error(fmt::format("{}: cannot write: {}", path, codec.cause()));
  });
}

}  // namespace cleave::io
