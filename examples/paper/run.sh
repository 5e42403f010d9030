#!/usr/bin/env bash
# Usage: examples/paper/run.sh [--no-install] [FOLDER]
# Runs section 7 of the paper on a phantom and on the images in FOLDER, with one rank for each core.
# The tables and the figures go to build/paper-results.
set -euo pipefail

root=$(dirname "$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")")
source "$root/cluster/packages.sh"

if [[ ${1:-} == --no-install ]]; then
  shift
else
  install_packages_for build plot
fi
if (($# > 1)) || [[ $# == 1 && ! -d $1 ]]; then
  echo "run.sh: expected one folder of images or none, but got: $*" >&2
  exit 2
fi
"$root/cluster/build.sh" --no-install -- -DCLEAVE_BUILD_PAPER=ON >&2

out=$root/build/paper-results
rm -rf "$out/runs"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OPENBLAS_NUM_THREADS=1
mpirun "$root/build/paper" "$out/runs" 512 "$@"
"${CLEAVE_PYTHON:-/usr/bin/python3}" "$root/examples/paper/report.py" "$out/runs" "$out"
echo "Wrote tables.md, figure1.png and phantom.png in $out"
