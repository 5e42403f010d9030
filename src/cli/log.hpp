#pragma once

#include <optional>
#include <string_view>

#include "cleave/options.hpp"
#include "parallel/communicator.hpp"

namespace cleave::cli {

/// Tells a person on standard error how a run is going. Silent on all ranks but rank 0.
class Log {
 public:
  /// A quiet log prints only warnings.
  Log(const Communicator& communicator, bool quiet);

  void message(Severity severity, std::string_view text) const;
  /// Announces one of several runs, whose records start afresh.
  void begin_run(std::string_view title);
  /// Prints the first record, and later ones at a pace that a person can follow.
  void progress(const Progress& record);
  /// Prints the last record, if `progress` held it back.
  void finish();

  /// Says where the time went.
  void break_down(const Summary& summary) const;

  /// The options, with callbacks into this log. It must outlive them.
  [[nodiscard]] Options attached_to(Options options);

 private:
  bool shows_warnings_;
  bool shows_notes_;
  bool has_heading_ = false;
  double next_line_seconds_ = 0;
  std::optional<Progress> held_back_;
};

}  // namespace cleave::cli
