#!/usr/bin/env bash
# Builds Cleave, then fits food expenditure to income on two ranks.
# Arguments, such as --no-install, go to cluster/build.sh.
set -euo pipefail

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
"$root/cluster/build.sh" "$@" >&2

# Open MPI otherwise refuses to run as root, or to put two ranks on one core.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none

cd "$root"
fit=(mpirun -n 2 build/cleave fit examples/engel.csv --target foodexp)
printf '\n$ %s\n' "${fit[*]}" >&2
exec "${fit[@]}"
