#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

#include "cleave/checkpoint.hpp"
#include "cleave/options.hpp"
#include "parallel/communicator.hpp"

namespace cleave::cli {

/// What every solving command takes.
struct SolverFlags {
  Options options;
  std::optional<std::string> warm_start;
  std::optional<std::string> checkpoint;
  double checkpoint_every = CheckpointSettings().every_seconds;
  bool resume = false;
  bool dry_run = false;
  std::optional<int> ranks;  ///< For a dry run.
  std::optional<std::string> output;
  bool json = false;
  bool quiet = false;
  bool verbose = false;

  /// Throws InputError if the flags are invalid or contradict each other.
  [[nodiscard]] Options checked_options() const;

  /// None unless a checkpoint was asked for. From then on, SIGINT and SIGTERM lead to one.
  /// `identity` has the flags that define the problem.
  [[nodiscard]] std::optional<CheckpointSettings> prepare_checkpoint(
      std::map<std::string, std::string> identity) const;

  /// Collective. Opens what `prepare_checkpoint` describes, with the inputs' fingerprint, or is
  /// null.
  [[nodiscard]] std::shared_ptr<Checkpoint> open_checkpoint(
      const Communicator& communicator, const std::vector<std::string>& inputs,
      std::map<std::string, std::string> identity) const;
};

void add_solver_flags(CLI::App& command, SolverFlags& flags);

}  // namespace cleave::cli
