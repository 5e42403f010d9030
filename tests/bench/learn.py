"""Logistic regression beside LIBLINEAR, and the lasso beside scikit-learn, at equal accuracy."""

import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import liblinear
from comparison import Comparison, print_comparisons
from data_files import read_hdf5, text_like
from harness import Vector, cleave, generated

ACCURACY = 1e-6
PATIENCE_SECONDS = 15  # A peer's solver is not tightened further once a run takes this long.

# From a tolerance to the seconds, the intercept and the coefficients.
Peer = Callable[[float], tuple[float, float, Vector]]


@dataclass(frozen=True)
class Case:
    """LIBLINEAR penalises its intercept, so the logistic cases have none."""

    name: str
    path: Path
    loss: str
    l1: float = 0
    l2: float = 0

    def flags(self) -> list[object]:
        no_intercept = ["--no-intercept"] if self.loss == "logistic" else []
        return [self.path, "--loss", self.loss, "--l1", self.l1, "--l2", self.l2, *no_intercept]

    def objective(self, b: Any, c: Vector, intercept: float, y: Vector) -> float:
        fits = b @ y + intercept
        losses = np.logaddexp(0, -c * fits) if self.loss == "logistic" else (c - fits) ** 2 / 2
        return float(losses.sum() + self.l1 * np.abs(y).sum() + self.l2 * y @ y / 2)


def cases() -> Iterator[Case]:
    tall, wide = text_like(100_000, 50_000, 100), text_like(20_000, 200_000, 200)
    classes = generated(1_000_000, 100, kind="logistic")
    correlated = generated(1_000_000, 100, "--support", 20, "--correlation", 0.5)
    yield Case("logistic, l2 1, dense 1,000,000 x 100", classes, "logistic", l2=1)
    yield Case("logistic, l2 1, text 100,000 x 50,000", tall, "logistic", l2=1)
    yield Case("logistic, l2 0.01, text 20,000 x 200,000", wide, "logistic", l2=0.01)
    yield Case("logistic, l1 1, text 100,000 x 50,000", tall, "logistic", l1=1)
    yield Case("lasso, l1 1e4, dense 1,000,000 x 100", generated(1_000_000, 100), "squared", l1=1e4)
    yield Case("lasso, l1 1e4, the same but correlated", correlated, "squared", l1=1e4)
    yield Case("lasso, l1 3, text 100,000 x 50,000", tall, "squared", l1=3)
    yield Case("lasso, l1 0.5, text 20,000 x 200,000", wide, "squared", l1=0.5)


def liblinear_solvers(case: Case, b: Any, c: Vector) -> dict[str, Peer]:
    train = liblinear.trainer(b, c, case.l1 + case.l2)

    def solve(solver: int, tolerance: float) -> tuple[float, float, Vector]:
        seconds, y = train(solver, tolerance)
        return seconds, 0, y

    solvers = [liblinear.L1_LOGISTIC] if case.l1 else [liblinear.PRIMAL_L2_LOGISTIC]
    if case.l2 and sparse.issparse(b):
        solvers.append(liblinear.DUAL_L2_LOGISTIC)
    return {f"LIBLINEAR -s {solver}": partial(solve, solver) for solver in solvers}


def lasso_solvers(case: Case, b: Any, c: Vector) -> dict[str, Peer]:
    """scikit-learn gets the matrix by columns, as it wants it, and may overwrite it."""
    from sklearn.linear_model import Lasso

    def solve(precompute: bool, tolerance: float) -> tuple[float, float, Vector]:
        x = b.tocsc() if sparse.issparse(b) else np.asfortranarray(b)
        lasso = Lasso(case.l1 / len(c), tol=tolerance, precompute=precompute, copy_X=False)
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            lasso.fit(x, c)
        return time.perf_counter() - start, lasso.intercept_, lasso.coef_

    solvers: dict[str, Peer] = {"scikit-learn": partial(solve, False)}
    if not sparse.issparse(b):
        solvers["scikit-learn, precompute"] = partial(solve, True)
    return solvers


def compare(case: Case) -> Iterator[list[str]]:
    ours = cleave("fit", *case.flags(), "--tol", ACCURACY, repeats=3)
    assert ours.answer["status"] == "optimal"
    b, c = read_hdf5(case.path)
    y = np.array(list(ours.answer["coefficients"].values()))
    best = case.objective(b, c, ours.answer["intercept"], y)
    bound = best * (1 - ours.answer["gap"])
    table = Comparison(ours, best)
    yield table.first_row(case.name)

    solvers = liblinear_solvers if case.loss == "logistic" else lasso_solvers
    for name, peer in solvers(case, b, c).items():
        for exponent in range(1, 10):
            seconds, intercept, y = peer(10.0**-exponent)
            objective = case.objective(b, c, intercept, y)
            if objective <= bound * (1 + ACCURACY) or seconds > PATIENCE_SECONDS:
                break
        yield table.row(name, seconds, objective)


def run() -> None:
    rows = (row for case in cases() for row in compare(case))
    print_comparisons("Logistic regression and the lasso", rows)
