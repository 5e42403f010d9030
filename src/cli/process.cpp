#include "cli/process.hpp"

#include <hdf5.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <initializer_list>
#include <random>
#include <string>
#include <string_view>

// Weak, and so null with any other BLAS.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int count);

namespace cleave::cli {
namespace {

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool any_is_set(std::initializer_list<const char*> names) {
  return std::ranges::any_of(names, [](const char* name) { return !variable(name).empty(); });
}

bool has_own_mpi_settings() {
  const std::filesystem::path home = variable("HOME");
  std::error_code absent;
  return std::filesystem::exists(home / ".openmpi/mca-params.conf", absent) ||
         any_is_set({"OMPI_MCA_pml", "OMPI_MCA_mtl", "OMPI_MCA_mca_base_param_files",
                     "OMPI_MCA_mca_param_files", "OMPI_MCA_mca_base_param_file_prefix",
                     "OMPI_MCA_mca_base_envar_file_prefix"});
}

bool is_one_node_without_fabric() {
  const std::string_view ranks = variable("OMPI_COMM_WORLD_SIZE");
  std::error_code absent;
  return !ranks.empty() && ranks == variable("OMPI_COMM_WORLD_LOCAL_SIZE") &&
         !std::filesystem::exists("/sys/class/infiniband", absent);
}

/// Open MPI makes it, and removes it at the end.
std::filesystem::path own_mpi_folder() {
  std::filesystem::path base = "/tmp";
  for (const char* name : {"TMP", "TEMP", "TMPDIR", "OMPI_MCA_orte_tmpdir_base"}) {
    if (!variable(name).empty()) base = variable(name);
  }
  return base / ("cleave-mpi." + std::to_string(std::random_device()()));
}

}  // namespace

bool has_launcher() {
  return any_is_set({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_STEP_ID"});
}

void shorten_mpi_start() {
  if (has_own_mpi_settings()) return;
  constexpr int keep_existing = 0;
  const bool is_alone = !has_launcher();
  if (is_alone) {
    // A lone process otherwise starts a daemon, which only MPI_Comm_spawn needs.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", keep_existing);
    // All such processes have one job number, and one that ends would remove another's folder.
    setenv("OMPI_MCA_orte_top_session_dir", own_mpi_folder().c_str(), keep_existing);
  }
  // Open MPI would settle on ob1 too, but only after loading the drivers of each kind of fabric.
  if (is_alone || is_one_node_without_fabric()) setenv("OMPI_MCA_pml", "ob1", keep_existing);
}

void take_no_hdf5_locks() {
  constexpr int keep_existing = 0;
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", keep_existing);
}

void survive_failed_writes() {
  std::signal(SIGXFSZ, SIG_IGN);
  // HDF5 1.10 frees a file that it fails to close, and touches it again when it shuts down. It
  // does not shut down at exit if told so, nor in MPI_Finalize if it started before MPI.
  H5dont_atexit();
  H5open();
}

void use_one_blas_thread() {
  if (any_is_set({"OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "OMP_NUM_THREADS"})) return;
  if (openblas_set_num_threads != nullptr) openblas_set_num_threads(1);
}

}  // namespace cleave::cli
