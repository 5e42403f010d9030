#pragma once

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/job.hpp"

namespace cleave::cli {

// Each adds a command to the program. Parsing a line that names the command sets `job`.
void add_convert(CLI::App& program, Job& job);
void add_fit(CLI::App& program, Job& job);
void add_generate(CLI::App& program, Job& job);
void add_image(CLI::App& program, Job& job);
void add_predict(CLI::App& program, Job& job);
void add_show(CLI::App& program, Job& job);
void add_solve(CLI::App& program, Job& job);

/// Makes `run` the job of a command. Returns the arguments that it will get, for flags to fill.
template <class Arguments>
Arguments& bind_job(CLI::App& command, Job& job,
                    ExitCode (*run)(const Communicator&, const Arguments&)) {
  const auto arguments = std::make_shared<Arguments>();
  command.callback([&job, run, arguments] {
    job = [run, arguments](const Communicator& ranks) { return run(ranks, *arguments); };
  });
  return *arguments;
}

}  // namespace cleave::cli
