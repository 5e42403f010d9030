"""Tables with factors of many levels: generated panels, and public ones if they are at hand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from harness import BUILD, DATA, Vector
from isolation import isolated

PUBLIC = BUILD.parent.parent / "shared/data/factors"
PANEL_YEARS = 21
CAREER_YEARS = 10
WORKERS_PER_FIRM = 10
MOVING_SHARE = 0.15  # Of the workers, each year.
DISTANT_SHARE = 0.1  # Of the moves. The others stay within a region of firms.
REGIONS = 50
WRITING_SECONDS = 1800


@dataclass(frozen=True)
class FactorTable:
    name: str
    path: Path
    target: str
    factors: tuple[str, ...]

    def flags(self) -> list[object]:
        return [self.path, "--target", self.target, "--absorb", ",".join(self.factors)]

    def frame(self) -> Any:
        return pd.read_csv(self.path, dtype=dict.fromkeys(self.factors, "category"))

    def design(self) -> tuple[Any, Vector, list[str]]:
        """The sparse matrix whose first column is the intercept's, the target, and the names."""
        frame = self.frame()
        c = frame.pop(self.target).to_numpy(float)
        numbers = frame.drop(columns=list(self.factors))
        blocks = [sparse.csr_matrix(np.c_[np.ones(len(c)), numbers.to_numpy(float)])]
        names = list(numbers)
        for factor in self.factors:
            column = frame[factor].cat.reorder_categories(sorted(frame[factor].cat.categories))
            entries = (np.ones(len(c)), (np.arange(len(c)), column.cat.codes.to_numpy()))
            blocks.append(sparse.csr_matrix(entries)[:, 1:])
            names += [f"{factor}={level}" for level in column.cat.categories[1:]]
        return sparse.hstack(blocks, format="csr"), c, names


def write_table(path: Path, levels: dict[str, Any], slopes: int) -> None:
    """Each level has a normal effect, with which the regressors are correlated."""
    random = np.random.default_rng(0)
    effects = np.sum([random.normal(size=c.max() + 1)[c] for c in levels.values()], axis=0)
    frame = pd.DataFrame({"y": effects + random.standard_t(2, len(effects))})
    for k in range(1, slopes + 1):
        frame[f"x{k}"] = random.normal(effects / 3)
        frame["y"] += frame[f"x{k}"] / k
    for name, codes in levels.items():
        labels = [f"{name[0]}{code}" for code in range(codes.max() + 1)]
        frame[name] = pd.Categorical.from_codes(codes, labels)
    draft = path.with_suffix(".part")
    frame.round(6).to_csv(draft, index=False)
    draft.replace(path)


def write_panel(path: Path, units: int) -> None:
    unit, year = np.divmod(np.arange(units * PANEL_YEARS), PANEL_YEARS)
    write_table(path, {"unit": unit, "year": year}, 6)


def write_matched(path: Path, workers: int) -> None:
    """Firms stand on a ring, with sizes that have a heavy tail, and most moves are short."""
    random = np.random.default_rng(1)
    sizes = random.lognormal(sigma=1.3, size=workers // WORKERS_PER_FIRM)
    shape = (workers, CAREER_YEARS)
    is_distant = random.random(shape) < DISTANT_SHARE
    steps = random.uniform(-1, 1, shape) / np.where(is_distant, 2, REGIONS)
    steps *= random.random(shape) < MOVING_SHARE
    steps[:, 0] = random.random(workers)
    firm = np.digitize(steps.cumsum(axis=1) % 1, sizes.cumsum()[:-1] / sizes.sum())
    worker, year = np.divmod(np.arange(firm.size), CAREER_YEARS)
    write_table(path, {"worker": worker, "firm": firm.ravel(), "year": year}, 3)


def written(name: str, write: Callable[[Path, int], None], size: int) -> Path:
    """Made once, by another process, as a child's peak memory starts from its parent's."""
    path = DATA / f"{name}_{size}.csv"
    if not path.exists():
        DATA.mkdir(parents=True, exist_ok=True)
        isolated(write, path, size, seconds=WRITING_SECONDS)
    return path


def panel(units: int) -> FactorTable:
    path = written("panel", write_panel, units)
    return FactorTable(f"panel of {units:,} units", path, "y", ("unit", "year"))


def matched(workers: int) -> FactorTable:
    path = written("matched", write_matched, workers)
    return FactorTable(f"{workers:,} workers", path, "y", ("worker", "firm", "year"))


def public_tables() -> Iterator[FactorTable]:
    """Of the R packages nycflights13 and lme4."""
    for name, target, factors in (
        ("flights", "arr_delay", ("carrier", "origin", "dest", "tailnum")),
        ("insteval", "y", ("s", "d")),
    ):
        if (path := PUBLIC / f"{name}.csv.gz").exists():
            yield FactorTable(name, path, target, factors)
