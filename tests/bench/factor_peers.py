"""Other solvers of fits with factors.

Each returns the seconds of its solve alone and its objective, or else says why it has none.
"""

import os
import subprocess
import time
from pathlib import Path

import numpy as np
from scipy.optimize import linprog

from factor_tables import FactorTable
from harness import DATA
from isolation import isolated

Outcome = tuple[float, float] | str
LOADING_SECONDS = 15  # What a peer gets beyond its limit, to start and to read the table.
WARM_UP_ROWS = 5000


def by_sfn(table: FactorTable, seconds: int) -> Outcome:
    b, c, _ = table.design()
    DATA.mkdir(parents=True, exist_ok=True)
    path = DATA / "for_sfn.bin"
    np.concatenate([b.data, b.indices + 1, b.indptr + 1, c], dtype=float).tofile(path)
    script = Path(__file__).with_name("quantreg_sfn.R")
    command = ["Rscript", *map(str, [script, path, *b.shape, b.nnz])]
    try:
        process = subprocess.run(command, capture_output=True, check=False, timeout=seconds)
    except subprocess.TimeoutExpired:
        return f"stopped at {seconds}"
    finally:
        path.unlink()
    if process.returncode != 0:
        return "failed"
    numbers = np.array(process.stdout.split()[-b.shape[1] - 1 :], dtype=float)
    return float(numbers[0]), float(np.abs(c - b @ numbers[1:]).sum())


def by_highs(table: FactorTable, seconds: int) -> Outcome:
    """On the dual: maximise c.u over |u| <= 1 and B'u = 0."""
    b, c, _ = table.design()
    start = time.perf_counter()
    result = linprog(
        -c,
        A_eq=b.T,
        b_eq=np.zeros(b.shape[1]),
        bounds=(-1, 1),
        method="highs-ipm",
        options={"time_limit": seconds},
    )
    spent = time.perf_counter() - start
    if not result.success:
        return f"stopped at {seconds}" if spent >= seconds else "failed"
    return spent, float(np.abs(c + b @ result.eqlin.marginals).sum())


def by_pyfixest(table: FactorTable, _seconds: int) -> Outcome:
    """On one thread, with levels of one row kept, and after a small fit that compiles its loops."""
    os.environ.update(NUMBA_NUM_THREADS="1", RAYON_NUM_THREADS="1")
    import pyfixest

    frame = table.frame()
    slopes = [name for name in frame if name not in (table.target, *table.factors)]
    formula = f"{table.target} ~ {' + '.join(slopes)} | {' + '.join(table.factors)}"
    try:
        pyfixest.feols(formula, frame.head(WARM_UP_ROWS), vcov="iid", fixef_rm="none")
        start = time.perf_counter()
        fit = pyfixest.feols(formula, frame, vcov="iid", fixef_rm="none")
    except ValueError:
        return "failed"
    return time.perf_counter() - start, float(np.square(fit.resid()).sum() / 2)


def run_factor_peer(name: str, table: FactorTable, seconds: int) -> Outcome:
    if name == "quantreg sfn":
        return by_sfn(table, seconds)
    peer = {"HiGHS": by_highs, "pyfixest": by_pyfixest}[name]
    outcome = isolated(peer, table, seconds, seconds=seconds + LOADING_SECONDS)
    return outcome or f"stopped at {seconds}"
