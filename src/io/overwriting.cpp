#include "io/overwriting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

bool looks_like_data(const std::filesystem::path& path, std::span<const std::string> inputs,
                     FileFormat format) {
  std::error_code error;
  if (std::filesystem::file_size(path, error) == 0 || error) return false;
  if (!hdf5::is_hdf5(path)) {
    return path.extension() != ".h5" &&
           std::ranges::any_of(inputs, [&](const std::filesystem::path& input) {
             return input.extension() == path.extension();
           });
  }
  try {
    return !is_marked_as(hdf5::Input::open(path), format);
  } catch (const InputError&) {
    return false;  // What cannot be opened is no loss.
  }
}

}  // namespace

void refuse_to_replace_data(const Communicator& communicator, const std::string& path,
                            std::span<const std::string> inputs, FileFormat format) {
  agree(communicator, [&] {
    if (!communicator.is_root() || !looks_like_data(path, inputs, format)) return;
    throw InputError(fmt::format(
        "cannot write {}: it exists, and is not a {} file of Cleave's; remove it if it may go",
        path, format.noun));
  });
}

}  // namespace cleave::io
