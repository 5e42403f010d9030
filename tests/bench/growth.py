"""How the time and the memory of an exact fit grow with the rows."""

from collections.abc import Iterator

from harness import cleave, figure, generated, print_table


def rows() -> Iterator[list[str]]:
    for count, columns in ((1_000_000, 20), (2_000_000, 100), (10_000_000, 20)):
        small, large = (
            cleave("fit", generated(n, columns), "--tol", 1e-8, repeats=3)
            for n in (count // 10, count)
        )
        share = 8 * count * (columns + 1)
        times = [f"{figure(run.seconds)} s" for run in (small, large)]
        memory = [f"{size / 1e6:,.0f} MB" for size in (share, large.peak_bytes)]
        yield [f"{count:,} x {columns}", *times, figure(large.seconds / small.seconds), *memory]


def run() -> None:
    header = ["problem", "a tenth of the rows", "all rows", "ratio", "data", "peak memory"]
    print_table("Growth with the rows, on one rank", header, rows())
