#include <fmt/core.h>

#include <cctype>
#include <filesystem>
#include <optional>

#include "io/image/formats.hpp"

namespace cleave::io {
namespace {

/// The next number, after white space and comments. It takes the character that ends it too.
std::optional<Index> next_decimal(std::FILE* file) {
  const auto next = [file] {
    int c = getc_unlocked(file);
    if (c != '#') return c;
    while (c != '\n' && c != '\r' && c != EOF) c = getc_unlocked(file);
    return c;
  };
  int c = next();
  while (std::isspace(c) != 0) c = next();
  if (std::isdigit(c) == 0) return {};
  Index number = 0;
  for (; std::isdigit(c) != 0 && number < Index{1} << 40; c = next())
    number = 10 * number + c - '0';
  if (c != EOF && std::isspace(c) == 0) return {};
  return number;
}

/// The samples of a PGM or PPM file, from just after its header.
struct Raster {
  const std::string& path;
  std::FILE* file;
  Index white;
  Image& image;

  [[nodiscard]] Index width() const { return image.columns * image.channels; }

  [[noreturn]] void refuse(Index sample, std::string_view cause) const {
    throw InputError(fmt::format("{}: row {} of {}, column {}: {}", path, sample / width(),
                                 image.rows, sample % width() / image.channels, cause));
  }

  [[nodiscard]] double scaled(Index sample, Index value) const {
    if (value > white)
      refuse(sample, fmt::format("{} is above the header's largest value, {}", value, white));
    return static_cast<double>(value) / white;
  }

  void read_text(const RowChoice& choose) const {
    const Range kept = make_room(image, path, choose);
    for (Index k = 0; k < kept.end * width(); ++k) {
      const std::optional<Index> value = next_decimal(file);
      if (!value) refuse(k, std::feof(file) != 0 ? "the file ends early" : "expected a number");
      if (k >= kept.begin * width()) image.values[k - kept.begin * width()] = scaled(k, *value);
    }
  }

  void read_binary(const RowChoice& choose) const {
    const Index sample_bytes = image.bits / 8;
    const Index start = std::ftell(file);
    const Index stored =
        (static_cast<Index>(std::filesystem::file_size(path)) - start) / sample_bytes;
    if (width() > 0 && stored / width() < image.rows) refuse(stored, "the file ends early");
    const Range kept = make_room(image, path, choose);
    std::fseek(file, start + kept.begin * width() * sample_bytes, SEEK_SET);
    std::vector<unsigned char> bytes(width() * sample_bytes);
    for (Index row = kept.begin; row < kept.end; ++row) {
      if (std::fread(bytes.data(), 1, bytes.size(), file) != bytes.size())
        refuse(row * width(), "cannot be read");
      for (Index j = 0; j < width(); ++j) {
        image.values[(row - kept.begin) * width() + j] =
            scaled(row * width() + j, packed_sample(bytes.data(), image.bits, j));
      }
    }
  }
};

}  // namespace

Image read_netpbm(const std::string& path, const RowChoice& choose) {
  const File file = open_to_read(path);
  std::fgetc(file.get());
  const int kind = std::fgetc(file.get());
  const auto field = [&](std::string_view name) {
    const std::optional<Index> value = next_decimal(file.get());
    if (!value) throw InputError(fmt::format("{}: the header lacks a valid {}", path, name));
    return *value;
  };
  Image image{.channels = kind == '3' || kind == '6' ? 3 : 1};
  image.columns = field("width");
  image.rows = field("height");
  const Index white = field("largest value");
  if (white < 1 || white > 65535) {
    throw InputError(
        fmt::format("{}: the header's largest value is {}, but must be 1 to 65535", path, white));
  }
  image.bits = white < 256 ? 8 : 16;
  const Raster raster{path, file.get(), white, image};
  kind == '2' || kind == '3' ? raster.read_text(choose) : raster.read_binary(choose);
  return image;
}

void write_netpbm(const std::string& path, const Picture& picture) {
  write_file(path, [&](std::FILE* file) {
    std::fputs(fmt::format("P{}\n{} {}\n{}\n", picture.channels == 1 ? 5 : 6, picture.columns,
                           picture.rows, picture.bits == 8 ? 255 : 65535)
                   .c_str(),
               file);
    std::vector<unsigned char> bytes;
    for (Index row = 0; row < picture.rows; ++row) {
      picture.pack_row(row, bytes);
      std::fwrite(bytes.data(), 1, bytes.size(), file);
    }
  });
}

}  // namespace cleave::io
