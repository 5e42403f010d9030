// A job in which rank 1 throws while the other ranks wait for it in a collective.

#include <new>

#include "cleave/environment.hpp"
#include "cli/job.hpp"

int main() {
  using cleave::cli::ExitCode;
  const cleave::Environment environment;
  const auto job = [](const cleave::Communicator& communicator) {
    if (communicator.rank() == 1) throw std::bad_alloc();
    return communicator.all(true) ? ExitCode::success : ExitCode::failure;
  };
  return static_cast<int>(cleave::cli::run_job(cleave::Communicator(MPI_COMM_WORLD), job));
}
