"""A path of 20 penalties beside 20 separate runs."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from data_files import text_like
from harness import figure, generated, launch, print_table


def timed(path: Path, loss: str, penalties: list[float]) -> tuple[float, float]:
    """The seconds of the whole command, and of its solves."""
    start = time.perf_counter()
    arguments = [
        "fit",
        path,
        "--loss",
        loss,
        "--l1",
        ",".join(map(str, penalties)),
        "--json",
        "--quiet",
    ]
    printed, _ = launch(arguments, 1)
    seconds = time.perf_counter() - start
    answers = [json.loads(line) for line in printed.splitlines()]
    assert [answer["status"] for answer in answers] == ["optimal"] * len(penalties)
    return seconds, sum(answer["seconds"]["solve"] for answer in answers)


def rows() -> Iterator[list[str]]:
    text = text_like(100_000, 50_000, 100)
    for name, path, loss, largest in (
        ("lasso, dense 1,000,000 x 100", generated(1_000_000, 100), "squared", 1e6),
        ("lasso, text 100,000 x 50,000", text, "squared", 300),
        (
            "logistic, dense 200,000 x 100",
            generated(200_000, 100, kind="logistic"),
            "logistic",
            1e4,
        ),
        ("logistic, text 100,000 x 50,000", text, "logistic", 100),
        ("LAD, dense 100,000 x 20", generated(100_000, 20), "lad", 3e4),
    ):
        penalties = [float(value) for value in np.geomspace(largest, largest / 100, 20)]
        whole, solves = timed(path, loss, penalties)
        apart, solves_apart = np.sum(
            [timed(path, loss, [penalty]) for penalty in penalties], axis=0
        )
        yield [
            name,
            figure(whole),
            figure(apart),
            figure(whole / apart),
            figure(solves / solves_apart),
        ]


def run() -> None:
    header = ["problem", "the path", "20 runs", "ratio", "ratio of the solves alone"]
    print_table("Paths, in seconds of the whole command", header, rows())
