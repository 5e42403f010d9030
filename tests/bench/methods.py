"""Every method on problems of each structure: the evidence for what `--method auto` chooses."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from harness import cleave, figure, generated, print_table
from problem_files import Block, write_problem
from sharing import make_sharing

METHODS = ["auto", "halpern", "parpd", "padmm", "scvx-parpd", "scvx-padmm"]
SECONDS = 3


def problems() -> Iterator[tuple[str, str, list[object]]]:
    """A name, which functions are strongly convex, and the command."""
    tall, wide = generated(2000, 50), generated(500, 5000, "--density", 0.02, "--support", 20)
    unpolished = ["--polish", "off", "--tol", 1e-4]
    yield "LAD, 2,000 x 50", "none", ["fit", tall, *unpolished]
    lasso = ["fit", wide, "--loss", "squared", "--l1", 5, "--polish", "off"]
    yield "lasso, sparse 500 x 5,000", "f", lasso
    yield "ridge LAD, the same", "g", ["fit", wide, "--l2", 10, "--no-intercept", *unpolished]
    yield "elastic net, the same", "both", [*lasso, "--l2", 1, "--no-intercept"]

    sharing = make_sharing(20_000, 4000)
    unused = Block("nonnegative", 1.0)
    linear = Block("box", sharing.use, {"lower": 0.0, "upper": 1.0, "linear": -sharing.value})
    path = write_problem("linear", sharing.capacity, {"unused": unused, "x": linear})
    yield "linear sharing, 4,000 x 20,000", "none", ["solve", path, "--tol", 1e-4]
    quadratic = Block("squared", sharing.use, {"center": sharing.value})
    path = write_problem("quadratic", sharing.capacity, {"unused": unused, "x": quadratic})
    yield "quadratic sharing, the same", "g", ["solve", path]

    side = 128
    line, identity = sparse.diags([-1.0, 1.0], [0, 1], (side - 1, side)), sparse.identity(side)
    differences = sparse.vstack([sparse.kron(line, identity), sparse.kron(identity, line)])
    steps = np.arange(side) // 32 % 2
    image = np.add.outer(steps, steps).ravel() / 2 + np.random.default_rng(0).normal(
        0, 0.1, side**2
    )
    blocks = {
        "d": Block("l1", -1.0),
        "x": Block("squared", differences, {"weight": 8.0, "center": image}),
    }
    path = write_problem("denoising", np.zeros(differences.shape[0]), blocks)
    yield "total variation, 128 x 128", "g", ["solve", path]


def rows() -> Iterator[list[str]]:
    for name, convexity, command in problems():
        runs = [cleave(*command, "--method", method, "--time-limit", SECONDS) for method in METHODS]
        cells = [
            f"{figure(run.seconds)} s, {run.answer['iterations']:,}"
            if run.answer["status"] == "optimal"
            else "-"
            for run in runs
        ]
        yield [name, convexity, runs[0].answer["method"], *cells[1:]]


def run() -> None:
    print_table(
        f"Seconds and iterations of each method; a dash is more than {SECONDS} s",
        ["problem", "strongly convex", *METHODS],
        rows(),
    )
