#!/usr/bin/env bash
# Usage: tests/run.sh [--no-install] [CTEST_ARGUMENT...]
# Builds with warnings as errors, then runs the tests: all of them, or such as `-R end_to_end`.
set -euo pipefail

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
source "$root/cluster/packages.sh"

if [[ ${1:-} == --no-install ]]; then shift; else install_packages_for build test; fi
"$root/cluster/build.sh" --no-install -- -DCLEAVE_BUILD_TESTS=ON -DCLEAVE_WARNINGS_AS_ERRORS=ON
exec ctest --test-dir "$root/build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"
