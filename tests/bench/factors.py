"""Exact fits with many columns: factors beside other solvers, their growth, and LAD without them.

CLEAVE_BENCH_PEER_SECONDS sets the peers' time limit, and 0 leaves them out. CLEAVE_BENCH_SCALE
multiplies the sizes; below 1, the public tables are left out.
"""

import os
from collections.abc import Iterator

import numpy as np

from comparison import Comparison, print_comparisons
from factor_peers import run_factor_peer
from factor_tables import FactorTable, matched, panel, public_tables
from harness import Run, cleave, figure, generated, print_table

PEER_SECONDS = int(os.environ.get("CLEAVE_BENCH_PEER_SECONDS", "60"))
SCALE = float(os.environ.get("CLEAVE_BENCH_SCALE", "1"))
OWN_SECONDS = 600  # So that a fit that stalls shows as such, and does not hold up the rest.
EXACT = ["--tol", 1e-8, "--time-limit", OWN_SECONDS]


def scaled(size: int) -> int:
    return round(SCALE * size)


def tables() -> Iterator[FactorTable]:
    if SCALE >= 1:
        yield from public_tables()
    yield panel(scaled(5000))
    yield matched(scaled(10_000))
    yield panel(scaled(50_000))
    yield matched(scaled(100_000))


def outcome(run: Run) -> str:
    return f"{run.answer['status']}, gap {run.answer['gap']:.0e}"


def compare(table: FactorTable, loss: str, peers: list[str]) -> Iterator[list[str]]:
    b, c, names = table.design()

    def objective_of(run: Run) -> float:
        y = [run.answer["intercept"], *(run.answer["coefficients"][name] for name in names)]
        residual = c - b @ np.array(y)
        return float(np.abs(residual).sum() if loss == "lad" else residual @ residual / 2)

    flags = [*table.flags(), "--loss", loss, *EXACT]
    one, two = (cleave("fit", *flags, ranks=ranks, repeats=3) for ranks in (1, 2))
    rows = Comparison(one, objective_of(one))
    read = figure(one.answer["seconds"]["read"])
    yield rows.first_row(f"{table.name}, {len(c):,} x {len(names):,}, read in {read} s")
    yield rows.row("Cleave, 2 ranks", two.seconds, objective_of(two))
    for peer in peers if PEER_SECONDS > 0 else []:
        fitted = run_factor_peer(peer, table, PEER_SECONDS)
        yield ["", peer, fitted, "", ""] if isinstance(fitted, str) else rows.row(peer, *fitted)


def run_lad() -> None:
    rows = (row for table in tables() for row in compare(table, "lad", ["quantreg sfn", "HiGHS"]))
    print_comparisons("LAD with absorbed effects, at 1e-8", rows)


def run_squared() -> None:
    rows = (row for table in tables() for row in compare(table, "squared", ["pyfixest"]))
    print_comparisons("Least squares with absorbed effects, at 1e-8", rows)


def growth_rows() -> Iterator[list[str]]:
    firsts: dict[int, float] = {}
    # The small table goes first, as a child's peak memory starts from this process's.
    for table in (panel(scaled(50_000)), panel(scaled(500_000))):
        for ranks in (1, 2):
            run = cleave("fit", *table.flags(), *EXACT, ranks=ranks, repeats=3)
            seconds = run.answer["seconds"]["total"]
            first = firsts.setdefault(ranks, seconds)
            allowed = 250 * run.answer["rows"] / ranks + 150e6
            sizes = (run.peak_bytes, allowed, run.answer["collectives"]["bytes"])
            times = [figure(seconds), figure(seconds / first)]
            megabytes = [f"{figure(size / 1e6)} MB" for size in sizes]
            yield [table.name, str(ranks), outcome(run), *times, *megabytes]


def run_growth() -> None:
    header = ["problem", "ranks", "outcome", "seconds with reading", "ratio"]
    header += ["peak memory", "250 bytes a row and 150 MB", "traffic"]
    print_table("Growth with the units of a panel", header, growth_rows())


def dense_rows() -> Iterator[list[str]]:
    first = None
    for shape in ((7000, 2900), (7700, 3200), (12_000, 5000)):
        rows, columns = map(scaled, shape)
        run = cleave("fit", generated(rows, columns), *EXACT, ranks=2)
        first = first or run.seconds
        times = [figure(run.seconds), figure(run.seconds / first)]
        yield [f"{rows:,} x {columns:,}", outcome(run), *times, f"{run.peak_bytes / 1e6:,.0f} MB"]


def run_dense() -> None:
    header = ["problem", "outcome", "seconds", "ratio", "peak memory"]
    print_table("Dense LAD with thousands of columns, on two ranks", header, dense_rows())


def run_sparse() -> None:
    rows, columns = scaled(200_000), scaled(20_000)
    path = generated(rows, columns, "--density", min(0.001 / SCALE, 1), "--support", scaled(500))
    run = cleave("fit", path, "--l1", 5, "--tol", 1e-6, "--time-limit", OWN_SECONDS, ranks=2)
    row = [f"{rows:,} x {columns:,}, l1 5", outcome(run), figure(run.seconds)]
    print_table("Sparse LAD at 1e-6, on two ranks", ["problem", "outcome", "seconds"], [row])


PARTS = {
    "factors-lad": run_lad,
    "factors-squared": run_squared,
    "factors-growth": run_growth,
    "factors-dense": run_dense,
    "factors-sparse": run_sparse,
}
