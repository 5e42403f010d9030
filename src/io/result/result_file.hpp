#pragma once

#include <string>
#include <string_view>

#include "cleave/options.hpp"
#include "cleave/result.hpp"
#include "io/hdf5/input.hpp"
#include "io/hdf5/output.hpp"
#include "io/names.hpp"

// What every result file holds, whichever command wrote it. docs/commands.md has the layout.
namespace cleave::io {

/// Collective. Writes the format, the summary, its history and the options. `kind` names the
/// command, and so says what else the file holds.
void write_result_header(hdf5::Output& file, std::string_view kind, const Summary& summary,
                         const Options& options);

/// Collective. Writes a summary and its history into a group that exists, whose path ends in a
/// slash.
void write_summary(hdf5::Output& file, const std::string& group, const Summary& summary);

/// The command that wrote a result.
[[nodiscard]] std::string result_kind(const std::string& path);

/// Throws InputError unless the file is a result of this kind, in a version that we can read.
[[nodiscard]] hdf5::Input open_result(const std::string& path, std::string_view kind);

/// Without its history.
[[nodiscard]] Summary read_summary(const hdf5::Input& result);

/// The one of `values` that a text attribute names.
template <class Values, class Enum = Values::value_type>
[[nodiscard]] Enum read_choice(const hdf5::Input& object, const std::string& attribute,
                               const Values& values) {
  const std::string name = object.text_attribute(attribute);
  if (const auto value = from_name(values, name)) return *value;
  object.refuse("attribute '" + attribute + "' has the unknown value '" + name + "'");
}

}  // namespace cleave::io
