#pragma once

#include <functional>

#include "cli/exit_code.hpp"
#include "parallel/communicator.hpp"

namespace cleave::cli {

/// What the command line asks for. It is collective, and returns the same code on every rank.
using Job = std::function<ExitCode(const Communicator&)>;

/// Collective. Runs a job, and turns an exception into one message and an exit code. An exception
/// that only some ranks meet aborts all of them, since the others would wait for ever.
[[nodiscard]] ExitCode run_job(const Communicator& communicator, const Job& job);

}  // namespace cleave::cli
