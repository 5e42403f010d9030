#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "io/data/read_dataset.hpp"
#include "io/data/row_places.hpp"
#include "io/text/dictionary.hpp"

// One reader for each format; all are collective. A reader returns the data in whatever split and
// shares its files give most cheaply, and `read_dataset` rearranges them.

namespace cleave::io {

/// From the content. None for a file without any text.
[[nodiscard]] std::optional<DataFormat> detect_format(const std::string& path,
                                                      const std::string& encoding);

// Each also sets the `places` of the rows whose target it returns.
[[nodiscard]] Dataset read_table(const Communicator& communicator, const DataRequest& request,
                                 RowPlaces& places);
[[nodiscard]] Dataset read_table_for(const Communicator& communicator, const DataRequest& request,
                                     const Fit& fit, RowPlaces& places);
[[nodiscard]] Dataset read_libsvm(const Communicator& communicator, const DataRequest& request,
                                  RowPlaces& places);
[[nodiscard]] Dataset read_matrix_market(const Communicator& communicator,
                                         const DataRequest& request, RowPlaces& places);
[[nodiscard]] Dataset read_hdf5(const Communicator& communicator, const DataRequest& request,
                                RowPlaces& places);

/// Collective. A reader calls this once it knows the shape, and before it allocates. Throws
/// InputError on every rank if the job cannot fit. Returns whether to go on and read.
[[nodiscard]] bool admit(const Communicator& communicator, const DataRequest& request,
                         const DataShape& shape);

inline void report(const DataRequest& request, Severity severity, std::string_view message) {
  if (request.on_message) request.on_message(severity, message);
}

[[nodiscard]] inline std::string indicator_name(const std::string& column,
                                                const std::string& level) {
  return column + "=" + level;
}

/// A name that occurs more than once.
[[nodiscard]] inline std::optional<std::string> find_repeated(std::span<const std::string> names) {
  Dictionary seen(std::ssize(names));
  for (const std::string& name : names) {
    if (!seen.add(name).second) return name;
  }
  return std::nullopt;
}

/// Names the files of a request, for a message about them all.
[[nodiscard]] inline std::string describe_files(const DataRequest& request) {
  return request.paths.front() + (request.paths.size() > 1 ? " to " + request.paths.back() : "");
}

}  // namespace cleave::io
