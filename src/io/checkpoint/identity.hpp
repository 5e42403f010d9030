#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <vector>

#include "cleave/data_files.hpp"
#include "parallel/communicator.hpp"

// What a checkpoint remembers of its run. The value of an option that was not given is empty, so
// that an option of a later release matches an earlier file.
namespace cleave::io {

/// The key of the input files' fingerprint.
inline constexpr const char* data_key = "the data";

struct IdentityEntry {
  std::string key;   ///< In the file.
  std::string name;  ///< In a message.
  std::string value;
};

/// Limits and callbacks may change between the runs, and so are left out.
[[nodiscard]] std::vector<IdentityEntry> identity_of(const Options& options);

/// Collective. The files' fingerprint, and the options that decide which numbers they give.
[[nodiscard]] std::vector<IdentityEntry> identity_of(const Communicator& communicator,
                                                     const DataFiles& data);

template <class Value>
[[nodiscard]] std::string if_given(const std::optional<Value>& value) {
  return value ? fmt::to_string(*value) : "";
}

template <class Values>
[[nodiscard]] std::string comma_list(const Values& values) {
  return fmt::format("{}", fmt::join(values, ","));
}

}  // namespace cleave::io
