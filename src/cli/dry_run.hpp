#pragma once

#include <string>

#include "cli/exit_code.hpp"
#include "cli/report.hpp"
#include "cli/solver_flags.hpp"
#include "io/data/read_dataset.hpp"

namespace cleave::cli {

// All are collective, and print what a job would need without reading its matrix into memory.

[[nodiscard]] ExitCode print_plan(const Communicator& communicator, const JobPlan& plan,
                                  const SolverFlags& flags);
[[nodiscard]] ExitCode dry_run_fit(const Communicator& communicator, io::DataRequest request,
                                   const SolverFlags& flags);
[[nodiscard]] ExitCode dry_run_solve(const Communicator& communicator, const std::string& path,
                                     const SolverFlags& flags);

}  // namespace cleave::cli
