#pragma once

#include <string>

#include "cli/job.hpp"

namespace cleave::cli {

struct Request {
  /// The answer to --help or --version, which needs no MPI; otherwise empty.
  std::string text;
  /// For bad usage, a job that throws InputError, so that it is reported like all bad input.
  Job job;
};

[[nodiscard]] Request parse_command_line(int argc, const char* const* argv);

}  // namespace cleave::cli
