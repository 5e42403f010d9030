#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

#include "cleave/options.hpp"

namespace cleave::cli {

/// What every solving command takes.
struct SolverFlags {
  Options options;
  std::optional<std::string> warm_start;
  std::optional<std::string> output;
  bool json = false;
  bool quiet = false;

  /// Throws InputError if the flags are invalid or contradict each other.
  [[nodiscard]] Options checked_options() const;
};

void add_solver_flags(CLI::App& command, SolverFlags& flags);

}  // namespace cleave::cli
