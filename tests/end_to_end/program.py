"""Runs the cleave program as a user would."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

ROOT = Path(__file__).resolve().parents[2]
ENGEL = ROOT / "examples/engel.csv"
PROGRAM = os.environ.get("CLEAVE_PROGRAM", str(ROOT / "build/cleave"))
MPIEXEC = os.environ.get("CLEAVE_MPIEXEC", "mpirun")
SLOWNESS = int(os.environ.get("CLEAVE_SLOWNESS", "1"))  # Of a build with sanitizers.

# Lets Open MPI run as root and on fewer cores than ranks, and end a failed job without a pause.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
MPI_FLAGS = ["--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1"]


@dataclass(frozen=True)
class Run:
    code: int
    stdout: str
    stderr: str

    def answer(self) -> dict[str, Any]:
        """The one line that --json prints, held to the standard: no NaN and no Infinity."""

        def refuse(constant: str) -> None:
            raise ValueError(f"{constant} is not JSON")

        assert self.stdout.count("\n") == 1, self
        answer: dict[str, Any] = json.loads(self.stdout, parse_constant=refuse)
        return answer

    def error(self, code: int = 2) -> str:
        """The one error message of a run that failed with this exit code."""
        messages = [line for line in self.stderr.splitlines() if line.startswith("cleave: error:")]
        assert (self.code, len(messages)) == (code, 1), self
        return messages[0]


def lacking(message: str, *facts: object) -> list[object]:
    """The facts that a message does not mention. Its wording is free."""
    return [fact for fact in facts if str(fact) not in message]


def run(
    *arguments: object,
    ranks: int = 1,
    seconds: int = 60,
    stdout: IO[str] | int = subprocess.PIPE,
    largest_file: int | None = None,
) -> Run:
    """One rank runs alone, and more run under mpirun. A run that outlasts `seconds` is ended."""
    seconds *= SLOWNESS
    command = [PROGRAM, *map(str, arguments)]
    if largest_file is not None:
        command = ["prlimit", f"--fsize={largest_file}", *command]
    if ranks > 1:
        command = [MPIEXEC, *MPI_FLAGS, "--timeout", str(seconds), "-n", str(ranks), *command]
        seconds += 10  # mpirun's own limit comes first, because it also ends the ranks.
    process = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | MPI_ENVIRONMENT,
        encoding="utf-8",
        errors="replace",
        timeout=seconds,
        check=False,
    )
    return Run(process.returncode, process.stdout or "", process.stderr)


def succeed(*arguments: object, ranks: int = 1) -> Run:
    result = run(*arguments, ranks=ranks)
    assert result.code == 0, result
    return result


def fit(*arguments: object, ranks: int = 1) -> dict[str, Any]:
    """The JSON answer of a fit that must end as optimal."""
    return succeed("fit", *arguments, "--json", ranks=ranks).answer()
