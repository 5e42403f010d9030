"""The time and the messages of each split, on two ranks."""

from collections.abc import Iterator

from data_files import text_like
from harness import cleave, figure, generated, print_table

LIMIT_SECONDS = 10
WAYS = [(split, polish) for polish in ("on", "off") for split in ("rows", "columns", "consensus")]


def rows() -> Iterator[list[str]]:
    logistic = ["--loss", "logistic", "--l2", 1]
    for name, flags in (
        ("logistic, dense 200,000 x 100", [generated(200_000, 100, kind="logistic"), *logistic]),
        ("lasso, dense 200,000 x 100", [generated(200_000, 100), "--loss", "squared", "--l1", 1e3]),
        ("LAD, dense 100,000 x 20", [generated(100_000, 20)]),
        ("logistic, text 100,000 x 50,000", [text_like(100_000, 50_000, 100), *logistic]),
        ("logistic, text 20,000 x 200,000", [text_like(20_000, 200_000, 200), *logistic]),
    ):
        cells = [name]
        for split, polish in WAYS:
            choice = ["--split", split, "--polish", polish, "--time-limit", LIMIT_SECONDS]
            run = cleave("fit", *flags, "--tol", 1e-5, *choice, ranks=2)
            cell = f"{figure(run.seconds)} s, {run.answer['collectives']['calls']:,}"
            cells.append(cell if run.answer["status"] == "optimal" else "-")
        yield cells


def run() -> None:
    header = [
        "problem",
        *(split if polish == "on" else f"{split}, no polish" for split, polish in WAYS),
    ]
    print_table("Splits at 1e-5: seconds and collective calls", header, rows())
