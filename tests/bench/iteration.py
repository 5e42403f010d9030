"""What one iteration costs beside a plain read of the matrix, and the memory that it needs."""

import json
import statistics
import subprocess
from collections.abc import Iterator

import h5py

from harness import BUILD, DATA, cleave, figure, generated, print_table

FIRST_ORDER = ["--polish", "off", "--tol", "1e-15"]


def plain_read_seconds() -> float:
    """The faster of a loop and BLAS, over 1,000,000 x 100 doubles."""
    command = [str(BUILD / "tests/bench/bench_kernels"), "--benchmark_format=json"]
    report = subprocess.check_output([*command, "--benchmark_filter=read_by.*/100$"], text=True)
    return min(float(run["real_time"]) for run in json.loads(report)["benchmarks"]) * 1e-9


def iteration_seconds(method: str, ranks: int) -> float:
    """From the first check to iteration 100, so with restarts and checks but no set-up."""
    result = DATA / "result.h5"
    flags = ["--method", method, "--max-iter", 100, "-o", result, *FIRST_ORDER]
    cleave("fit", generated(1_000_000, 100), *flags, ranks=ranks)
    with h5py.File(result) as file:
        seconds, iterations = file["history/seconds"][:], file["history/iteration"][:]
    return float((seconds[-1] - seconds[0]) / (iterations[-1] - iterations[0]))


def cost_rows() -> Iterator[list[str]]:
    for method in ("halpern", "parpd"):
        rounds = [
            (plain_read_seconds(), iteration_seconds(method, 1), iteration_seconds(method, 2))
            for _ in range(3)
        ]
        read, one, two = map(statistics.median, zip(*rounds, strict=True))
        yield [
            method,
            *(f"{1e3 * t:.1f} ms" for t in (read, one, two)),
            figure(one / read),
            figure(one / two),
        ]


def memory_rows() -> Iterator[list[str]]:
    path = generated(2_000_000, 100)
    for split in ("rows", "columns"):
        for ranks in (1, 2):
            run = cleave("fit", path, "--split", split, "--max-iter", 10, *FIRST_ORDER, ranks=ranks)
            share = 8 * 2_000_000 * 101 / ranks
            yield [split, str(ranks), f"{share / 1e6:,.0f} MB", f"{run.peak_bytes / 1e6:,.0f} MB"]


def run() -> None:
    print_table(
        "An iteration on dense 1,000,000 x 100",
        ["method", "plain read", "1 rank", "2 ranks", "reads per iteration", "speed-up"],
        cost_rows(),
    )
    print_table(
        "Memory of the iteration on dense 2,000,000 x 100",
        ["split", "ranks", "a rank's share", "its peak"],
        memory_rows(),
    )
