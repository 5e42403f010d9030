#pragma once

#include <vector>

#include "cleave/options.hpp"
#include "cleave/problem.hpp"
#include "engine/convergence_check.hpp"
#include "parallel/stopwatch.hpp"

namespace cleave {

/// Tells the options' callbacks how a run is going, and keeps its history.
class Reporter {
 public:
  /// Collective.
  Reporter(const Problem& problem, StandardForm& form, const Options& options,
           const Stopwatch& stopwatch);

  /// Whether some rank wants to see every iteration.
  [[nodiscard]] bool is_watched() const { return is_watched_; }

  /// Does nothing with an empty text.
  void say(Severity severity, std::string_view text);
  /// A line of the log and of the history. What a callback throws is deferred.
  void note_progress(Index iterations, const Quality& quality);
  /// Collective. The same for a point that the check has assessed. Returns whether a callback asks
  /// to stop.
  bool report(Index iterations, const Quality& quality, const ConvergenceCheck& check);

  /// Collective. A resumed run's seconds go on from those of the history.
  void archive(Archive& archive);
  [[nodiscard]] std::vector<Progress> take_history() { return std::move(history_); }

 private:
  [[nodiscard]] Array<double> block_named(std::string_view name, const Point& point) const;

  const Problem& problem_;
  StandardForm& form_;
  const Options& options_;
  const Stopwatch& stopwatch_;
  bool is_watched_;
  std::vector<Progress> history_;
  double earlier_seconds_ = 0;
};

}  // namespace cleave
