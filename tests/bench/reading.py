"""How fast text is parsed, and how that grows with the ranks and the file."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.datasets import load_svmlight_file

from harness import DATA, cleave, figure, print_table

BLOCK_ROWS = 20_000
Lines = Callable[[np.random.Generator], Iterator[str]]


def numbers(form: str) -> Lines:
    def lines(random: np.random.Generator) -> Iterator[str]:
        for row in random.normal(size=(BLOCK_ROWS, 21)).tolist():
            yield ",".join(format(value, form) for value in row)

    return lines


def survey(random: np.random.Generator) -> Iterator[str]:
    """Integers, prices and a text column, as short as cells come."""
    towns = random.choice(["Aberdeen", "Bristol", "Cardiff", "Dundee"], BLOCK_ROWS)
    for town, row in zip(towns, random.exponential(50, (BLOCK_ROWS, 20)).tolist(), strict=True):
        yield ",".join([town, *(f"{x:.0f}" for x in row[:10]), *(f"{x:.2f}" for x in row[10:])])


def entries(form: str) -> Lines:
    def lines(random: np.random.Generator) -> Iterator[str]:
        for gaps in random.integers(1, 2000, (BLOCK_ROWS, 20)):
            pairs = zip(gaps.cumsum().tolist(), random.random(20).tolist(), strict=True)
            yield " ".join(["1", *(f"{j}:{format(x, form) if form else 1}" for j, x in pairs)])

    return lines


CASES = {
    "CSV, 17 digits": ("full.csv", numbers(".17g")),
    "CSV, 6 decimals": ("six.csv", numbers(".6f")),
    "CSV, short numbers and text": ("short.csv", survey),
    "LIBSVM, 6 digits": ("six.svm", entries(".6g")),
    "LIBSVM, all ones": ("ones.svm", entries("")),
}


def written(name: str, lines: Lines, multiple: int) -> Path:
    """One block of random rows, repeated up to about `multiple` times 40 MB."""
    path = DATA / f"{multiple}_{name}"
    if not path.exists():
        DATA.mkdir(parents=True, exist_ok=True)
        block = "\n".join(lines(np.random.default_rng(0))) + "\n"
        with path.open("w") as file:
            if path.suffix == ".csv":
                print(*(f"x{j}" for j in range(20)), "y", sep=",", file=file)
            for _ in range(multiple * round(40e6 / len(block))):
                file.write(block)
    return path


def read_by_cleave(path: Path, ranks: int) -> tuple[float, int]:
    """The seconds, and the peak memory, which includes one iteration."""
    flags = [path, *(["--target", "y"] if path.suffix == ".csv" else [])]
    brief = ["--split", "rows", "--method", "parpd", "--polish", "off", "--max-iter", 1]
    run = cleave("fit", *flags, *brief, ranks=ranks)
    return run.answer["seconds"]["read"], run.peak_bytes


def read_by_peer(path: Path) -> float:
    start = time.perf_counter()
    (pd.read_csv if path.suffix == ".csv" else load_svmlight_file)(str(path))
    return time.perf_counter() - start


def rows() -> Iterator[list[str]]:
    for title, (name, lines) in CASES.items():
        small, large = written(name, lines, 1), written(name, lines, 10)
        # The best of three, since the cost of fresh memory varies severalfold on a virtual machine.
        (tenth, tenth_peak), (alone, peak), (paired, _) = (
            min(read_by_cleave(path, ranks) for _ in range(3))
            for path, ranks in ((small, 1), (large, 1), (large, 2))
        )
        speed = large.stat().st_size / 1e6 / alone
        peer_speed = small.stat().st_size / 1e6 / min(read_by_peer(small) for _ in range(3))
        ratios = [speed / peer_speed, alone / paired, alone / tenth, peak / tenth_peak]
        yield [title, figure(speed), *map(figure, ratios)]


def run() -> None:
    header = [
        "file",
        "MB/s",
        "times the peer's",
        "on 2 ranks",
        "time for 10 times",
        "memory for 10 times",
    ]
    print_table("Reading text", header, rows())
