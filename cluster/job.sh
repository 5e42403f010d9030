# shellcheck shell=bash
# What the .sbatch scripts share: launching, checkpointing and requeueing.

# Slurm's warning of the time limit goes to this shell alone, which passes it on to the launcher.
out_of_time=false
launcher_pid=
trap 'out_of_time=true; kill -USR1 "$launcher_pid" 2>/dev/null || true' USR1

set -eo pipefail
# shellcheck source=cluster/site.sh
source "$(dirname "${BASH_SOURCE[0]}")/site.sh"
set -u # Only now, since `module` may read unset variables.

# One task of an array has the array's own number, and requeueing that would restart them all.
job=$SLURM_JOB_ID
if [[ -v SLURM_ARRAY_TASK_ID ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi
ranks=${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES}
threads=${SLURM_CPUS_PER_TASK:-1}
export OMP_NUM_THREADS=$threads OPENBLAS_NUM_THREADS=$threads

say() { printf 'job %s: %s\n' "$job" "$1" >&2; }

refuse() {
  say "$1"
  exit 2
}

# has_flag FLAG ARGUMENT...: whether FLAG is an argument, with or without its value attached.
has_flag() {
  local flag=$1 argument
  for argument in "${@:2}"; do
    case $argument in
      --) break ;;
      "$flag" | "$flag"=*) return 0 ;;
      "$flag"*) if [[ $flag == -? ]]; then return 0; fi ;;
    esac
  done
  return 1
}

requeue() {
  if ((${SLURM_RESTART_COUNT:-0} < max_restarts)); then
    say "out of time; requeueing"
    scontrol requeue "$job"
  else
    say "out of time, with no restarts left"
  fi
  exit 75
}

# launch RANKS ARGUMENT...: runs cleave and returns its exit code, or requeues the job.
launch() {
  local start code=0
  case $launcher in
    srun)
      # --wait ends the other ranks after one has died, but leaves them time to exit by themselves.
      start=(srun --mpi=pmix --ntasks="$1" --cpus-per-task="$threads" --cpu-bind=cores --wait=30)
      ;;
    mpirun) start=(mpirun -n "$1" --map-by "slot:PE=$threads" --bind-to core:overload-allowed) ;;
    *) refuse "the launcher must be srun or mpirun, not '$launcher'" ;;
  esac
  shift
  if $out_of_time; then requeue; fi

  # In the background, because a trap waits for a foreground command to end. It does end `wait`.
  "${start[@]}" "${launcher_flags[@]}" "${program[@]}" "$@" &
  launcher_pid=$!
  while kill -0 "$launcher_pid" 2>/dev/null; do wait "$launcher_pid" || true; done
  wait "$launcher_pid" || code=$?
  launcher_pid=

  # Above 128, the signal killed a process that was still starting.
  if $out_of_time && ((code == 75 || code > 128)); then requeue; fi
  return "$code"
}

# run_resumable COMMAND ARGUMENT...: runs cleave on all ranks, from the job's checkpoint if any.
run_resumable() {
  local checkpoint=cleave-$job.checkpoint.h5 flags=()
  has_flag -o "$@" || has_flag --output "$@" || flags+=(--output "cleave-$job.h5")
  has_flag --checkpoint "$@" || flags+=(--checkpoint "$checkpoint")
  has_flag --resume "$@" || flags+=(--resume)
  launch "$ranks" "$1" "${flags[@]}" "${@:2}" || return
  rm -f "$checkpoint"
}
