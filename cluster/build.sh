#!/usr/bin/env bash
set -euo pipefail

usage() {
  cat <<'END'
Usage: cluster/build.sh [--no-install] [--prefix DIR] [-- CMAKE_ARGUMENT...]

Installs missing Debian or Ubuntu packages, then builds a release: the program is build/cleave.

  --no-install  Install no packages: use what modules, Spack or PETSC_DIR provide.
  --prefix DIR  Also install the programs, the library, the job scripts and the manual under DIR.

CMAKE_BUILD_PARALLEL_LEVEL sets the number of compilers that run at once.
END
}

refuse() {
  echo "build.sh: $1 (see --help)" >&2
  exit 2
}

# One compiler for each core, as far as each can have 1.5 GB.
affordable_jobs() {
  # Without OMP_NUM_THREADS, which nproc would report in place of the cores.
  awk -v cores="$(env -u OMP_NUM_THREADS nproc)" \
    '/^MemAvailable:/ { jobs = int($2 / 1500000) }
     END { print (jobs < 1 ? 1 : jobs < cores ? jobs : cores) }' /proc/meminfo
}

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
source "$root/cluster/packages.sh"

install_packages=true
prefix=
while (($# > 0)); do
  argument=$1
  shift
  case $argument in
    --no-install) install_packages=false ;;
    --prefix)
      [[ -n ${1:-} ]] || refuse "--prefix needs a directory"
      prefix=$(realpath --canonicalize-missing -- "$1")
      shift
      ;;
    --prefix=*) set -- --prefix "${argument#*=}" "$@" ;;
    -h | --help) usage && exit ;;
    --) break ;;
    *) refuse "unknown argument $argument" ;;
  esac
done

if $install_packages; then install_packages_for build plot; fi

# CMake reads this variable for a new build directory only, so an existing one keeps its generator.
if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
cmake -S "$root" -B "$root/build" --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
  -DCLEAVE_BUILD_TESTS=OFF -DCLEAVE_WARNINGS_AS_ERRORS=OFF "$@"
cmake --build "$root/build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(affordable_jobs)}"
if [[ -n $prefix ]]; then cmake --install "$root/build" --prefix "$prefix"; fi
echo "Built $root/build/cleave"
