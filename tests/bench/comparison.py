"""A table of other solvers' times and objectives beside Cleave's."""

from collections.abc import Iterable
from dataclasses import dataclass

from harness import Run, figure, print_table


@dataclass(frozen=True)
class Comparison:
    ours: Run
    objective: float

    def first_row(self, problem: str) -> list[str]:
        seconds, gap = figure(self.ours.seconds), self.ours.answer["gap"]
        return [problem, "**Cleave**", f"**{seconds}**", "1", f"gap {gap:.0e}"]

    def row(self, solver: str, seconds: float, objective: float) -> list[str]:
        ratio, excess = seconds / self.ours.seconds, objective / self.objective - 1
        return ["", solver, figure(seconds), figure(ratio), f"{excess:.0e}"]


def print_comparisons(title: str, rows: Iterable[list[str]]) -> None:
    header = ["problem", "solver", "seconds", "times Cleave's", "objective above Cleave's"]
    print_table(title, header, rows)
