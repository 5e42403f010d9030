#include <exception>

#include "cleave/environment.hpp"
#include "cli/command_line.hpp"
#include "cli/console.hpp"
#include "cli/flag_names.hpp"
#include "cli/job.hpp"
#include "cli/process.hpp"
#include "cli/signals.hpp"

namespace cleave::cli {
namespace {

ExitCode run_program(int argc, const char* const* argv) {
  const Request request = parse_command_line(argc, argv);
  if (!request.text.empty() && !has_launcher()) {
    print_answer(request.text);
    return ExitCode::success;
  }
  name_options_by_flags();
  use_one_blas_thread();
  survive_failed_writes();
  take_no_hdf5_locks();
  shorten_mpi_start();
  const Environment environment;
  return run_job(Communicator(MPI_COMM_WORLD), request.job);
}

}  // namespace
}  // namespace cleave::cli

int main(int argc, char** argv) {
  cleave::cli::catch_stop_signal();
  try {
    return static_cast<int>(cleave::cli::run_program(argc, argv));
  } catch (const std::exception& error) {
    cleave::cli::print_error(error.what());
    return static_cast<int>(cleave::cli::ExitCode::failure);
  }
}
