#pragma once

#include "parallel/communicator.hpp"

namespace cleave {

inline Communicator world() { return Communicator(MPI_COMM_WORLD); }

}  // namespace cleave
