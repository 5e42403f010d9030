# shellcheck shell=bash disable=SC2034
# All that differs between clusters. submit.sh and every job source this file.

# The modules that Cleave was built with, and what the site asks of the environment.
# module load gcc openmpi petsc hdf5 openblas
# export HDF5_USE_FILE_LOCKING=FALSE

# sbatch reads these two from its environment.
# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute

# srun or mpirun, and flags of your own for it, which follow those of job.sh.
launcher=${CLEAVE_LAUNCHER:-srun}
launcher_flags=()

# The command that each rank runs, such as (apptainer exec /path/to/cleave.sif cleave).
nearby=$(dirname "${BASH_SOURCE[0]}")/../build/cleave
[[ -x $nearby ]] || nearby=cleave
program=("${CLEAVE_PROGRAM:-$nearby}")

# A job that has been restarted this often stops at its next time limit.
max_restarts=20
