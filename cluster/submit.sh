#!/usr/bin/env bash
# Usage: cluster/submit.sh [SBATCH_OPTION...] SCRIPT [ARGUMENT...]
# sbatch, with the account and partition of site.sh. SCRIPT may be a copy in any directory.
set -e

CLEAVE_CLUSTER=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
export CLEAVE_CLUSTER
# shellcheck source=cluster/site.sh
source "$CLEAVE_CLUSTER/site.sh"
exec sbatch "$@"
