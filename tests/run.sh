#!/usr/bin/env bash
# Usage: tests/run.sh [--no-install] [CTEST_ARGUMENT...]
# Builds with warnings as errors, then runs the tests: all of them, or such as `-R end_to_end`.
set -euo pipefail

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
source "$root/cluster/packages.sh"

# Slurm's packages start services. So they go only where there is no Slurm, no systemd, and a policy
# that lets no package start anything, as in a container. The test of the job scripts needs root.
may_install_slurm() {
  local policy=0
  if [[ $EUID != 0 || -d /run/systemd/system ]] || command -v sbatch >/dev/null; then return 1; fi
  /usr/sbin/policy-rc.d munge start 2>/dev/null || policy=$?
  ((policy == 101))
}

if [[ ${1:-} == --no-install ]]; then
  shift
else
  install_packages_for build test
  if may_install_slurm; then install_packages_for slurm; fi
fi
"$root/cluster/build.sh" --no-install -- -DCLEAVE_BUILD_TESTS=ON -DCLEAVE_WARNINGS_AS_ERRORS=ON
exec ctest --test-dir "$root/build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"
