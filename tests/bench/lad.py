"""Cleave beside other solvers of LAD on the same data. Every objective is recomputed here."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from comparison import Comparison, print_comparisons
from harness import Run, cleave, generated
from isolation import PEER_SECONDS
from lad_data import Regression, diamonds
from lad_peers import run_peer

UNPOLISHED_SECONDS = 5


@dataclass(frozen=True)
class Case:
    name: str
    regression: Regression
    peers: list[str]
    tolerance: float = 1e-8


def dense_cases() -> Iterator[Case]:
    quantreg = ["quantreg fn", "quantreg pfn"]
    yield Case("1,000,000 x 20", Regression(generated(1_000_000, 20)), [*quantreg, "conquer"])
    yield Case("1,000,000 x 100", Regression(generated(1_000_000, 100)), [*quantreg, "conquer"])
    yield Case("20,000 x 500", Regression(generated(20_000, 500)), quantreg)
    paper = generated(
        2000, 700, "--support", 100, "--unit-columns", "--noise", "laplace", "--noise-scale", 0.01
    )
    yield Case("the paper's 2,000 x 700, l1 0.5", Regression(paper, 0.5), ["quantreg fn", "HiGHS"])
    yield Case(
        "diamonds, 53,940 x 23", diamonds(), [*quantreg, "HiGHS", "statsmodels", "scikit-learn"]
    )


def large_l1_cases() -> Iterator[Case]:
    path = generated(200_000, 20_000, "--density", 0.001, "--support", 500)
    yield Case("sparse 200,000 x 20,000, l1 30", Regression(path, 30), ["HiGHS"], 1e-6)
    path = generated(1000, 100_000, "--support", 20)
    yield Case("dense 1,000 x 100,000, l1 80", Regression(path, 80), ["HiGHS"], 1e-6)


def compare(case: Case) -> Iterator[list[str]]:
    regression = case.regression
    command = ["fit", *regression.flags(), "--tol", case.tolerance]
    b, c, names = regression.load()

    def objective_of(run: Run) -> float:
        y = [run.answer["coefficients"][name] for name in names]
        return regression.objective(b, c, np.array([run.answer["intercept"], *y]))

    ours = cleave(*command, repeats=3)
    assert ours.answer["status"] == "optimal"
    table = Comparison(ours, objective_of(ours))
    yield table.first_row(case.name)
    two = cleave(*command, ranks=2, repeats=3)
    yield table.row("Cleave, 2 ranks", two.seconds, objective_of(two))
    rough = cleave(*command, "--polish", "off", "--time-limit", UNPOLISHED_SECONDS)
    yield table.row(
        f"Cleave, no polish (gap {rough.answer['gap']:.0e})", rough.seconds, objective_of(rough)
    )
    for peer in case.peers:
        if (fitted := run_peer(peer, regression)) is None:
            yield ["", peer, f"stopped at {PEER_SECONDS}", "", ""]
        else:
            yield table.row(peer, fitted[0], regression.objective(b, c, fitted[1]))


def print_cases(title: str, cases: Iterator[Case]) -> None:
    print_comparisons(title, (row for case in cases for row in compare(case)))


def run() -> None:
    print_cases("LAD at 1e-8", dense_cases())


def run_large_l1() -> None:
    print_cases("Large LAD with an l1 penalty, at 1e-6", large_l1_cases())
