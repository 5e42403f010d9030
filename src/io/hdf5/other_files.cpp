#include "io/hdf5/other_files.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <sstream>

namespace cleave::io::hdf5 {
namespace {

using Path = std::filesystem::path;

/// After any external links.
Path file_holding(const Input& dataset) {
  return Caller(Caller::Purpose::read, dataset.place()).text(H5Fget_name, dataset.id());
}

std::string environment_value(const char* name) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets it.
  return value == nullptr ? "" : value;
}

Path with_origin(std::string prefix, const Path& holder) {
  constexpr std::string_view origin = "${ORIGIN}";
  if (prefix.starts_with(origin)) {
    prefix.replace(0, origin.size(),
                   std::filesystem::absolute(holder).parent_path().string() + "/");
  }
  return prefix;
}

}  // namespace

std::optional<std::string> find_source_file(const Input& dataset, const std::string& name) {
  if (name == ".") return name;
  const Path holder = file_holding(dataset);
  std::vector<Path> candidates;
  Path relative = name;
  if (relative.is_absolute()) {
    candidates.push_back(relative);
    relative = relative.filename();
  }
  const std::string prefixes = environment_value("HDF5_VDS_PREFIX");
  std::istringstream list(prefixes);
  for (std::string prefix; std::getline(list, prefix, ':');) {
    if (!prefix.empty()) candidates.push_back(prefix / relative);
  }
  if (!prefixes.empty()) candidates.push_back(with_origin(prefixes, holder) / relative);
  candidates.push_back(holder.parent_path() / relative);
  candidates.push_back(relative);
  std::error_code ignored;
  candidates.push_back(std::filesystem::canonical(holder, ignored).parent_path() / relative);
  for (const Path& candidate : candidates) {
    if (std::filesystem::is_regular_file(candidate, ignored) && is_hdf5(candidate))
      return candidate.string();
  }
  return std::nullopt;
}

std::string external_path(const Input& dataset, const std::string& name) {
  return with_origin(environment_value("HDF5_EXTFILE_PREFIX"), file_holding(dataset)) / name;
}

Index raise_open_file_limit() {
  constexpr Index unlimited = std::numeric_limits<Index>::max();
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return unlimited;
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) limit = raised;
  return static_cast<Index>(std::min<rlim_t>(limit.rlim_cur, unlimited));
}

}  // namespace cleave::io::hdf5
