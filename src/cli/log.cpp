#include "cli/log.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console.hpp"
#include "io/names.hpp"

namespace cleave::cli {
namespace {

void print_progress(const Progress& record) {
  const Quality& quality = record.quality;
  print_message(Severity::note,
                fmt::format("{:>9} {:>9.2f} {:>17.9e} {:>9.1e} {:>9.1e} {:>9.1e}", record.iteration,
                            record.seconds, quality.objective, quality.gap, quality.primal_residual,
                            quality.dual_residual));
}

}  // namespace

Log::Log(const Communicator& communicator, bool quiet)
    : shows_warnings_(communicator.is_root()), shows_notes_(communicator.is_root() && !quiet) {}

void Log::message(Severity severity, std::string_view text) const {
  if (severity == Severity::warning ? shows_warnings_ : shows_notes_) print_message(severity, text);
}

void Log::begin_run(std::string_view title) {
  message(Severity::note, title);
  has_heading_ = false;
  next_line_seconds_ = 0;
}

void Log::progress(const Progress& record) {
  if (!shows_notes_) return;
  if (!has_heading_) {
    message(Severity::note, fmt::format("{:>9} {:>9} {:>17} {:>9} {:>9} {:>9}", "iteration",
                                        "seconds", "objective", "gap", "primal", "dual"));
    has_heading_ = true;
  }
  held_back_ = record;
  if (record.seconds < next_line_seconds_) return;
  finish();
  // Two lines a second at first, slowing to one a minute in the log of a long job.
  next_line_seconds_ = record.seconds + std::clamp(record.seconds / 5, 0.5, 60.0);
}

void Log::finish() {
  if (held_back_) print_progress(*held_back_);
  held_back_.reset();
}

void Log::break_down(const Summary& summary) const {
  message(Severity::note,
          fmt::format("{:<9} {:>9} {:>9} {:>9}", "seconds", "least", "mean", "most"));
  message(Severity::note, fmt::format("{:<9} {:>19.3f}", "reading", summary.seconds.read));
  for (const auto& [name, member] : io::all_activities) {
    const auto [least, mean, most] = summary.breakdown.*member;
    message(Severity::note,
            fmt::format("{:<9} {:>9.3f} {:>9.3f} {:>9.3f}", name, least, mean, most));
  }
  message(Severity::note,
          fmt::format("The imbalance is {:.2f}. Rank 0 took part in {}, of {}.",
                      summary.breakdown.imbalance, counted(summary.collectives.calls, "collective"),
                      counted(summary.collectives.bytes, "byte")));
}

Options Log::attached_to(Options options) {
  options.on_progress = [this](const Progress& record) { progress(record); };
  options.on_message = [this](Severity severity, std::string_view text) {
    message(severity, text);
  };
  return options;
}

}  // namespace cleave::cli
