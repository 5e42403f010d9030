#!/usr/bin/env bash
# One fit for each quantile or penalty of a list: task 0 takes the first value.
# Usage: sbatch --array=0-2 cluster/array.sbatch --tau|--l1|--l2 A,B,C DATA... [OPTION...]
#SBATCH --job-name=cleave-array
#SBATCH --time=01:00:00
#SBATCH --threads-per-core=1
#SBATCH --output=cleave-%A_%a.out
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@180
#SBATCH --requeue

# Slurm runs a copy of this file, so ask it for the original's path, less the arguments.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n '/^ *Command=/{s///; s/\.sbatch .*//; p; q}')
# shellcheck source=cluster/job.sh
source "${CLEAVE_CLUSTER:-${script%/*}}/job.sh" || exit

[[ $# -ge 3 && $1 =~ ^--(tau|l1|l2)$ ]] || refuse "give --tau, --l1 or --l2, a list, then the data"
flag=$1
IFS=, read -ra values <<<"$2"
shift 2

advice="${#values[@]} values need sbatch --array=0-$((${#values[@]} - 1))"
[[ -v SLURM_ARRAY_TASK_ID && $SLURM_ARRAY_TASK_ID -lt ${#values[@]} ]] || refuse "$advice"
((SLURM_ARRAY_TASK_COUNT >= ${#values[@]})) || say "warning: some values have no task; $advice"
if has_flag -o "$@" || has_flag --output "$@" || has_flag --checkpoint "$@"; then
  refuse "each task names its own result and checkpoint, so leave out -o and --checkpoint"
fi

if [[ $flag == --tau ]] && ! has_flag --loss "$@"; then set -- --loss quantile "$@"; fi
run_resumable fit "$flag=${values[SLURM_ARRAY_TASK_ID]}" "$@"
