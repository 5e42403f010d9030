#include "parallel/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave {
namespace {

/// The number that a file starts with; infinite if there is none, as for "max".
double number_in(const std::filesystem::path& path) {
  double number = 0;
  return std::ifstream(path) >> number ? number : infinity;
}

/// A line of /proc/meminfo, in bytes.
double meminfo(std::string_view key, double otherwise) {
  std::ifstream file("/proc/meminfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(key)) return 1024 * std::stod(line.substr(key.size()));
  }
  return otherwise;
}

/// The tightest limit on this process's group or one above it, in version 1 or 2 of control groups.
double control_group_limit() {
  double limit = infinity;
  std::ifstream file("/proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const bool is_version_2 = line.starts_with("0::");
    if (!is_version_2 && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path mount = is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (std::filesystem::path group = line.substr(line.find(":/") + 2);;
         group = group.parent_path()) {
      limit = std::min(limit, number_in(mount / group /
                                        (is_version_2 ? "memory.max" : "memory.limit_in_bytes")));
      if (!group.has_relative_path()) break;
    }
  }
  return limit;
}

double process_limit() {
  rlimit limit{};
  const bool is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_limited ? static_cast<double>(limit.rlim_cur) : infinity;
}

/// The node's memory, or less if a control group says so, and its swap.
double node_memory() {
  return std::min(meminfo("MemTotal:", infinity), control_group_limit()) + meminfo("SwapTotal:", 0);
}

struct NodeMemory {
  double needed;
  double limit;
};

/// Collective. If each rank needs these bytes.
NodeMemory node_totals(const Communicator& communicator, double bytes) {
  MPI_Comm handle = MPI_COMM_NULL;
  check_mpi(
      MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &handle));
  const Communicator node(handle);
  const double on_node = node.sum(bytes);
  // A launcher may give each rank a control group of its own, so the ranks' limits may add up.
  const double for_node =
      std::min(node.sum(node_memory()), meminfo("MemTotal:", infinity) + meminfo("SwapTotal:", 0));
  check_mpi(MPI_Comm_free(&handle));
  return {on_node, for_node};
}

}  // namespace

std::string describe_bytes(double bytes) {
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

bool has_memory(const Communicator& communicator, double bytes) {
  const NodeMemory node = node_totals(communicator, 2 * bytes);
  return communicator.all(node.needed <= node.limit &&
                          2 * bytes <= std::min(process_limit(), node_memory()));
}

void require_memory(const Communicator& communicator, double bytes, std::string_view purpose) {
  const NodeMemory node = node_totals(communicator, bytes);
  agree(communicator, [&] {
    const auto require = [&](double needed, double limit, std::string_view holder) {
      if (needed <= limit) return;
      throw InputError(fmt::format(
          "{} needs at least {} on {}, which has {}: use more nodes, and {} to size the job",
          purpose, describe_bytes(needed), holder, describe_bytes(limit),
          option_name("the command's dry run")));
    };
    require(node.needed, node.limit, "one node");
    require(bytes, std::min(process_limit(), node_memory()), "one rank");
  });
}

}  // namespace cleave
