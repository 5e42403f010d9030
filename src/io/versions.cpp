#include "io/versions.hpp"

#include <fmt/core.h>

namespace cleave::io {
namespace {

std::string mark_of(FileFormat format) { return fmt::format("cleave-{}", format.noun); }

}  // namespace

void mark_as(hdf5::Output& file, FileFormat format) {
  file.set_attribute("/", "format", mark_of(format));
  file.set_attribute("/", "version", format.version);
}

bool is_marked_as(const hdf5::Input& file, FileFormat format) {
  return file.has_attribute("format") && file.attribute_is_text("format") &&
         file.text_attribute("format") == mark_of(format);
}

void check_version(const hdf5::Input& file, const std::string& path, FileFormat format) {
  if (!is_marked_as(file, format)) return;
  const auto version = file.attribute<Index>("version");
  if (version >= 1 && version <= format.version) return;
  throw InputError(
      fmt::format("{} is a {} file of version {}, and this Cleave reads up to version {}", path,
                  format.noun, version, format.version));
}

hdf5::Input open_marked(const std::string& path, FileFormat format) {
  hdf5::Input file = hdf5::Input::open(path);
  if (!is_marked_as(file, format)) {
    throw InputError(fmt::format("{} is not a {} file: it lacks the attribute format = \"{}\"",
                                 path, format.noun, mark_of(format)));
  }
  return file;
}

hdf5::Input open_versioned(const std::string& path, FileFormat format) {
  hdf5::Input file = open_marked(path, format);
  check_version(file, path, format);
  return file;
}

}  // namespace cleave::io
