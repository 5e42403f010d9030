"""Checks `cleave fit --as-published` against a table of objective values, iteration by iteration.

Usage: published.py PROGRAM TABLE.tsv RANKS
Each line of the table has a command, then a column "objective after K" for each K.
"""

import csv
import json
import shlex
import subprocess
import sys
from pathlib import Path

ACCURACY = 1e-7


def main(program: Path, table: Path, ranks: str) -> int:
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--timeout", "60", "-n", ranks]
    # Without this, mpirun pauses after every run that ends at its iteration limit.
    launcher += ["--mca", "odls_base_sigkill_timeout", "0", str(program.resolve())]
    errors = []
    with table.open() as file:
        for case in csv.DictReader(file, delimiter="\t"):
            command = shlex.split(case.pop("command"))
            for heading, expected in case.items():
                flags = ["--max-iter", heading.split()[-1], "--json"]
                run = subprocess.run(
                    [*launcher, *command, *flags],
                    cwd=table.parent,
                    capture_output=True,
                    check=False,
                )
                errors.append(abs(json.loads(run.stdout)["objective"] / float(expected) - 1))
                if not errors[-1] <= ACCURACY:
                    print(f"off by {errors[-1]:.1e}: {shlex.join(command + flags)}")
    passed = sum(error <= ACCURACY for error in errors)
    print(f"largest error {max(errors):.1e} on {ranks} ranks")
    print(f"{passed} passed, {len(errors) - passed} failed")
    return int(passed < len(errors))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]))
