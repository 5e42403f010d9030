#pragma once

namespace cleave::cli {

/// From now on SIGUSR1 asks the run to stop, and no longer ends the process.
void catch_stop_signal();

/// The same for SIGINT and SIGTERM. A second SIGINT ends the process.
void catch_ending_signals();

[[nodiscard]] bool has_stop_signal();

}  // namespace cleave::cli
