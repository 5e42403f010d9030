"""The tutorial's commands run in order, and print what the page says they print."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

from program import MPI_ENVIRONMENT, MPI_FLAGS, MPIEXEC, PROGRAM, ROOT, SLOWNESS

# Each block of commands, with the output that the page shows before the next one.
STEPS = [
    (commands, "".join(re.findall(r"^```text\n(.*?)^```", rest, re.MULTILINE | re.DOTALL)))
    for part in (ROOT / "docs/tutorial.md").read_text().split("```sh\n")[1:]
    for commands, rest in [part.split("```\n", 1)]
]
# Lines whose values depend on the machine, or on choices that a release may change.
UNSTABLE = {"accuracy", "work", "seconds", "memory", "traffic"}

# Stand-ins that run a job at once, without root. test_slurm.py tries the scripts on a real Slurm.
SBATCH = """
while [[ $1 == -* ]]; do
  case $1 in
    --ntasks=*) export SLURM_NTASKS=${1#*=} ;;
    --wait | --time=*) ;;
    *) echo "sbatch: unexpected option $1" >&2; exit 1 ;;
  esac
  shift
done
SLURM_JOB_ID=1 bash "$@" >cleave-1.out 2>&1 || { cat cleave-1.out >&2; exit 1; }
"""
SRUN = """
while [[ $1 == -* ]]; do
  if [[ $1 == --ntasks=* ]]; then ranks=${1#*=}; fi
  shift
done
exec mpirun -n "$ranks" "$@"
"""


def forward_to(*command):
    return f'exec {shlex.join(map(str, command))} "$@"'


def make_checkout(root):
    """What the tutorial needs of a built repository, whose build/ it puts on the PATH."""
    shutil.copytree(ROOT / "examples", root / "examples")
    shutil.copytree(ROOT / "cluster", root / "cluster")
    (root / "cluster/site.sh").write_text("launcher=srun launcher_flags=() program=(cleave)\n")
    program = Path(PROGRAM).resolve()
    scripts = {
        "cleave": forward_to(program),
        "cleave-plot": forward_to(sys.executable, program.with_name("cleave-plot")),
        "mpirun": forward_to(shutil.which(MPIEXEC), *MPI_FLAGS, "--timeout", 60 * SLOWNESS),
        "sbatch": SBATCH,
        "srun": SRUN,
        "scontrol": "",
    }
    (root / "build").mkdir()
    for name, text in scripts.items():
        (root / "build" / name).write_text(f"#!/usr/bin/env bash\n{text}\n")
        (root / "build" / name).chmod(0o755)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """A checkout in which one shell has run every step. Step K printed the file K.txt."""
    root = tmp_path_factory.mktemp("tutorial")
    make_checkout(root)
    script = "".join(
        f"{{\n{commands}}} >{shlex.quote(str(root / f'{number}.txt'))}\n"
        for number, (commands, _) in enumerate(STEPS)
    )
    inherited = {name: text for name, text in os.environ.items() if not name.startswith("SLURM")}
    process = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        cwd=root,
        env=inherited | MPI_ENVIRONMENT,
        text=True,
        timeout=300 * SLOWNESS,
        check=False,
    )
    assert process.returncode == 0, process.stderr
    return root


def stable_words(text):
    """The words and numbers of an output. Of an unstable line, only its label counts."""
    words = []
    for line in map(str.split, text.splitlines()):
        for word in line[:1] if UNSTABLE.intersection(line[:1]) else line:
            words.append(float(word) if re.fullmatch(r"-?\d+\.\d+", word) else word)
    return words


@pytest.mark.parametrize("number", range(len(STEPS)))
def test_a_step_prints_what_the_page_shows(root, number):
    commands, shown = STEPS[number]
    printed = (root / f"{number}.txt").read_text()
    assert stable_words(printed) == pytest.approx(stable_words(shown), rel=1e-6), commands


def test_the_plot_is_drawn(root):
    assert (root / "build/tutorial/deciles.png").read_bytes().startswith(b"\x89PNG")


def test_the_job_ran_on_two_ranks(root):
    with h5py.File(root / "build/tutorial/job.h5") as file:
        assert file.attrs["ranks"] == 2


def test_the_readme_shows_lines_of_the_same_fit():
    (shown,) = re.findall(r"```text\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    assert any(set(shown.splitlines()) <= set(output.splitlines()) for _, output in STEPS)
