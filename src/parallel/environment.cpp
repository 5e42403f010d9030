#include "cleave/environment.hpp"

#include "parallel/communicator.hpp"

namespace cleave {

Environment::Environment() {
  int running = 0;
  check_mpi(MPI_Initialized(&running));
  if (running != 0) return;
  check_mpi(MPI_Init(nullptr, nullptr));
  started_mpi_ = true;
}

Environment::~Environment() {
  int ended = 0;
  MPI_Finalized(&ended);
  if (started_mpi_ && ended == 0) MPI_Finalize();
}

}  // namespace cleave
