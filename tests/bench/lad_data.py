"""The regressions that the benchmark runs, as the peers and the judge read them."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from data_files import read_hdf5
from harness import DATA, Vector


@dataclass(frozen=True)
class Regression:
    """sum |c - B y - y0| + l1 |y|_1"""

    path: Path
    l1: float = 0
    target: str | None = None  # Of a CSV file.

    def flags(self) -> list[object]:
        return [self.path, "--l1", self.l1, *(["--target", self.target] if self.target else [])]

    def load(self) -> tuple[Any, Vector, list[str]]:
        """B, c and the names of the columns."""
        if self.target:
            table = pd.get_dummies(pd.read_csv(self.path), prefix_sep="=", drop_first=True)
            c = table.pop(self.target).to_numpy(float)
            return table.to_numpy(float), c, list(table)
        b, c = read_hdf5(self.path)
        return b, c, [str(j + 1) for j in range(b.shape[1])]

    def objective(self, b: Any, c: Vector, fit: Vector) -> float:
        """`fit` is y0 and then y."""
        return float(np.abs(c - b @ fit[1:] - fit[0]).sum() + self.l1 * np.abs(fit[1:]).sum())


def diamonds() -> Regression:
    """The table of R's ggplot2."""
    path = DATA / "diamonds.csv"
    if not path.exists():
        script = "write.csv(ggplot2::diamonds, commandArgs(TRUE)[1], row.names = FALSE)"
        subprocess.run(["Rscript", "-e", script, str(path)], check=True)
    return Regression(path, target="price")
