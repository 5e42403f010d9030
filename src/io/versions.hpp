#pragma once

#include <string>
#include <string_view>

#include "io/hdf5/input.hpp"
#include "io/hdf5/output.hpp"

// Cleave's own files have the attributes format = "cleave-NOUN" and version.
namespace cleave::io {

struct FileFormat {
  std::string_view noun;
  Index version;  ///< The one that is written. All earlier ones must still be read.
};

inline constexpr FileFormat checkpoint_format{"checkpoint", 2};
inline constexpr FileFormat data_format{"data", 1};
inline constexpr FileFormat problem_format{"problem", 1};
inline constexpr FileFormat result_format{"result", 1};

/// Collective.
void mark_as(hdf5::Output& file, FileFormat format);

[[nodiscard]] bool is_marked_as(const hdf5::Input& file, FileFormat format);

/// Throws InputError if the file has this format, in a version that we cannot read.
void check_version(const hdf5::Input& file, const std::string& path, FileFormat format);

/// Throws InputError unless the file has this format, in any version.
[[nodiscard]] hdf5::Input open_marked(const std::string& path, FileFormat format);

/// The same, in a version that we can read.
[[nodiscard]] hdf5::Input open_versioned(const std::string& path, FileFormat format);

}  // namespace cleave::io
