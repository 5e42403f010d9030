#pragma once

#include <optional>
#include <vector>

#include "cli/answer.hpp"
#include "cli/exit_code.hpp"
#include "cli/log.hpp"

namespace cleave::cli {

/// Fits one model after another, each from the one before. Every call is collective.
class FitPath {
 public:
  /// With a checkpoint, it goes on after the fits that the checkpoint has finished. Those of
  /// another release are only starts, as its proofs may have been false.
  FitPath(std::vector<Model> models, const SolverFlags& flags, io::CheckpointFile* checkpoint);
  FitPath(const FitPath&) = delete;
  FitPath& operator=(const FitPath&) = delete;

  /// Runs to the last fit or to an interruption, and prints all fits but that one.
  void run(const Regression& regression, const Options& options, std::optional<Fit> start, Log& log,
           Answer& answer);

  /// Once it has run. Only the last has its multiplier.
  [[nodiscard]] std::vector<io::FitRecord> take_records();
  /// That of an interruption, or else of the first fit that is not optimal.
  [[nodiscard]] ExitCode exit_code() const;

 private:
  /// Fits the next model again, and leaves the checkpoint alone, which is that of a later fit.
  [[nodiscard]] Fit prove_again(const Regression& regression, Options options, Log& log) const;
  /// Gives the fits from a checkpoint what they have in common with this one, and prints them.
  void complete_resumed(const Fit& like, const Answer& answer);

  std::vector<Model> models_;
  bool is_verbose_;
  std::vector<Fit> fits_;
  std::vector<Fit> unproved_;
};

}  // namespace cleave::cli
