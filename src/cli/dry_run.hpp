#pragma once

#include <string>

#include "cleave/data_files.hpp"
#include "cli/exit_code.hpp"
#include "cli/report.hpp"
#include "cli/solver_flags.hpp"

namespace cleave::cli {

// All are collective, and print what a job would need without reading its matrix into memory.

[[nodiscard]] ExitCode print_plan(const Communicator& communicator, const JobPlan& plan,
                                  const SolverFlags& flags);
[[nodiscard]] ExitCode dry_run_fit(const Communicator& communicator, const DataFiles& files,
                                   const SolverFlags& flags);
[[nodiscard]] ExitCode dry_run_solve(const Communicator& communicator, const std::string& path,
                                     const SolverFlags& flags);

}  // namespace cleave::cli
