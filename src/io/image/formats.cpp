#include "io/image/formats.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>

namespace cleave::io {

void Picture::pack_row(Index row, std::vector<unsigned char>& bytes) const {
  bytes.clear();
  for (const unsigned sample :
       std::span(samples).subspan(row * columns * channels, columns * channels)) {
    if (bits == 16) bytes.push_back(sample >> 8U);
    bytes.push_back(sample & 255U);
  }
}

Range make_room(Image& image, const std::string& place, const RowChoice& choose) {
  const std::string size = fmt::format("{} rows and {} columns", image.rows, image.columns);
  if (image.rows < 1 || image.columns < 1 || image.channels < 1)
    throw InputError(fmt::format("{}: is empty, with {}", place, size));
  try {
    if (static_cast<double>(image.rows) * image.columns * image.channels > 1e15)
      throw std::bad_alloc();
    const Range rows = choose(image.rows);
    image.values.resize(rows.size() * image.columns * image.channels);
    return rows;
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("{}: declares {}, which do not fit in memory", place, size));
  }
}

File open_to_read(const std::string& path) {
  File file(std::fopen(path.c_str(), "rb"));
  if (!file) throw InputError(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  return file;
}

void write_file(const std::string& path, const std::function<void(std::FILE*)>& fill) {
  File file(std::fopen(path.c_str(), "wb"));
  if (file) fill(file.get());
  if (!file || std::ferror(file.get()) != 0 || std::fclose(file.release()) != 0)
    throw Error(fmt::format("{}: cannot write: {}", path, std::strerror(errno)));
}

}  // namespace cleave::io
