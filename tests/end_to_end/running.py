"""A cleave job in the background, whose ranks a test can signal."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from program import MPI_ENVIRONMENT, MPI_FLAGS, MPIEXEC, PROGRAM, SLOWNESS, Run

PATIENCE_SECONDS = 60 * SLOWNESS


class Running:
    def __init__(self, *arguments: object, ranks: int) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.files = Path(self.folder.name)
        # Each rank leaves its process id in a file, and then becomes the program.
        note_id = 'echo $$ >"$0/${OMPI_COMM_WORLD_RANK:-0}"; exec "$@"'
        command = ["sh", "-c", note_id, self.folder.name, PROGRAM, *map(str, arguments)]
        if ranks > 1:
            limit = ["--timeout", str(PATIENCE_SECONDS)]
            command = [MPIEXEC, *MPI_FLAGS, *limit, "-n", str(ranks), *command]
        with (self.files / "out").open("w") as out, (self.files / "err").open("w") as err:
            self.process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=os.environ | MPI_ENVIRONMENT,
            )

    def __enter__(self) -> "Running":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait(PATIENCE_SECONDS)
        self.folder.cleanup()

    def stderr(self) -> str:
        return (self.files / "err").read_text()

    def wait_until(self, holds: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not holds():
            assert self.process.poll() is None, self.stderr()
            assert time.monotonic() < deadline, self.stderr()
            time.sleep(0.001)

    def signal_rank(self, rank: int, number: int) -> None:
        os.kill(int((self.files / str(rank)).read_text()), number)

    def finish(self) -> Run:
        code = self.process.wait(PATIENCE_SECONDS)
        return Run(code, (self.files / "out").read_text(), self.stderr())
