#!/usr/bin/env bash
# Usage: tests/bench/run.sh [SUITE...]
# Builds, installs the peers, and prints the tables of docs/performance.md. Run nothing else meanwhile.
set -euo pipefail

root=$(dirname "$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")")
source "$root/cluster/packages.sh"
venv=$root/build/bench/venv

{
  install_packages_for build test bench
  "$root/cluster/build.sh" --no-install -- -DCLEAVE_BUILD_TESTS=ON -DCLEAVE_WARNINGS_AS_ERRORS=ON
  [[ -x $venv/bin/pip ]] || /usr/bin/python3 -m venv "$venv"
  "$venv/bin/python" -m pip install --quiet --requirement "$root/tests/bench/requirements.txt"
} >&2

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
exec "$venv/bin/python" "$root/tests/bench/main.py" "$@"
