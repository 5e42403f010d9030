#include "cli/job.hpp"

#include <fmt/core.h>

#include <chrono>
#include <thread>

#include "cli/console.hpp"

namespace cleave::cli {
namespace {

using namespace std::chrono_literals;

/// Collective, but gives up on ranks that do not come within a few seconds.
bool all_ranks_arrive(const Communicator& communicator) {
  const auto deadline = std::chrono::steady_clock::now() + 5s;
  MPI_Request request = MPI_REQUEST_NULL;
  if (MPI_Ibarrier(communicator.handle(), &request) != MPI_SUCCESS) return false;
  int arrived = 0;
  while (MPI_Test(&request, &arrived, MPI_STATUS_IGNORE) == MPI_SUCCESS && arrived == 0 &&
         std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
  }
  return arrived != 0;
}

struct Failure {
  ExitCode code;
  std::string message;
};

/// Call while handling an exception.
Failure current_failure() {
  try {
    throw;
  } catch (const InputError& error) {
    return {ExitCode::bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {ExitCode::failure, "out of memory"};
  } catch (const std::exception& error) {
    return {ExitCode::failure, error.what()};
  } catch (...) {
    return {ExitCode::failure, "an exception of unknown type was thrown"};
  }
}

ExitCode report_failure(const Communicator& failed_ranks, Failure failure) {
  if (!all_ranks_arrive(failed_ranks)) {
    print_error(fmt::format("on rank {}: {}", failed_ranks.rank(), failure.message));
    MPI_Abort(failed_ranks.handle(), static_cast<int>(failure.code));
  }
  if (failed_ranks.is_root()) print_error(failure.message);
  failed_ranks.broadcast(failure.code);
  return failure.code;
}

}  // namespace

ExitCode run_job(const Communicator& communicator, const Job& job) {
  // Failed ranks meet on a communicator of their own, where no call of the job can match theirs.
  MPI_Comm meeting_place = MPI_COMM_NULL;
  check_mpi(MPI_Comm_dup(communicator.handle(), &meeting_place));
  ExitCode code = ExitCode::failure;
  try {
    code = job(communicator);
  } catch (...) {
    code = report_failure(Communicator(meeting_place), current_failure());
  }
  MPI_Comm_free(&meeting_place);
  return code;
}

}  // namespace cleave::cli
