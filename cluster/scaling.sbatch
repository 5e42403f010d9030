#!/usr/bin/env bash
# Times one fit on 1, 2, 4, ... and all of the ranks, or on the numbers listed, and prints a table.
# Usage: sbatch --ntasks=64 cluster/scaling.sbatch [--ranks A,B,C] DATA... [OPTION...]
#SBATCH --job-name=cleave-scaling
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

counts=()
if [[ ${1:-} == --ranks ]]; then
  [[ ${2:-} =~ ^[1-9][0-9]{0,8}(,[1-9][0-9]{0,8})*$ ]] || refuse "--ranks needs a list like 8,16"
  IFS=, read -ra counts <<<"$2"
  shift 2
else
  for ((count = 1; count < ranks; count *= 2)); do counts+=("$count"); done
  counts+=("$ranks")
fi
for count in "${counts[@]}"; do
  ((count <= ranks)) || refuse "$count ranks need sbatch --ntasks=$count"
done
has_flag --json "$@" || set -- --json "$@"

# A requeued study keeps its finished runs and repeats the interrupted one, whose time would be
# false if it resumed. So it may be requeued only once it has finished another run.
allowed_restarts=$max_restarts
max_restarts=0
answers=()
for count in "${counts[@]}"; do
  answer=cleave-$job.ranks$count.json
  answers+=("$answer")
  if [[ -v SLURM_RESTART_COUNT && -f $answer ]]; then continue; fi
  # A run that reaches --max-iter exits with 3, and is as good a measurement as any.
  launch "$count" fit "$@" >"$answer.part" || { code=$? && ((code == 3)) || exit "$code"; }
  mv "$answer.part" "$answer"
  max_restarts=$allowed_restarts
done

awk '
  function number(key) {
    match($0, "\"" key "\":[^,}]+")
    return substr($0, RSTART + length(key) + 3, RLENGTH - length(key) - 3)
  }
  FNR == 1 { files++ }
  { ranks[files] = number("ranks"); steps[files] += number("iterations") }
  { seconds[files] += number("solve") }
  END {
    print "ranks\titerations\tseconds\tspeedup\tefficiency"
    for (i = 1; i <= files; i++) {
      speedup = seconds[1] / seconds[i]
      printf "%d\t%d\t%.4g\t%.2f\t%.2f\n", ranks[i], steps[i], seconds[i], speedup,
        speedup * ranks[1] / ranks[i]
    }
  }' "${answers[@]}" | tee "cleave-$job.tsv"
