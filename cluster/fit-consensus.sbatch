#!/usr/bin/env bash
# A consensus fit over shard files, with the options of `cleave fit`.
# Usage: sbatch --ntasks=16 cluster/fit-consensus.sbatch SHARD... [OPTION...]
#SBATCH --job-name=cleave-fit-consensus
#SBATCH --time=01:00:00
#SBATCH --threads-per-core=1
#SBATCH --output=cleave-%j.out
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@180
#SBATCH --requeue

# Slurm runs a copy of this file, so ask it for the original's path, less the arguments.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n '/^ *Command=/{s///; s/\.sbatch .*//; p; q}')
# shellcheck source=cluster/job.sh
source "${CLEAVE_CLUSTER:-${script%/*}}/job.sh" || exit

run_resumable fit --split consensus "$@"
