#pragma once

namespace cleave::cli {

/// Whether mpirun, srun or the like started this process. Known before MPI starts.
[[nodiscard]] bool has_launcher();

/// Spares Open MPI the searches that cannot find anything here. Call before MPI starts.
void shorten_mpi_start();

/// Lets a full disk or a file size limit end in a message, not a crash. Call before MPI starts.
void survive_failed_writes();

/// Unless the environment sets a number: ranks already fill the cores.
void use_one_blas_thread();

/// Our own files are opened without locks. HDF5 1.10 still locks the sources of a virtual dataset,
/// and takes one that it cannot lock, or that we have open, to be absent.
void take_no_hdf5_locks();

}  // namespace cleave::cli
