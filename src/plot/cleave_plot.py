#!/usr/bin/env python3
"""Draws Cleave's result files: convergence, coefficients, paths and restored images."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NoReturn


def refuse(message: str, code: int = 2) -> NoReturn:
    print(f"cleave-plot: error: {message}", file=sys.stderr)
    sys.exit(code)


try:
    import h5py
    import matplotlib
    import numpy as np
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
except ImportError as lack:
    # Debian's packages serve the system's Python, which may not be the first on PATH.
    SYSTEM_PYTHON = "/usr/bin/python3"
    if Path(SYSTEM_PYTHON).exists() and "CLEAVE_PLOT_RETRY" not in os.environ:
        os.execve(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv], os.environ | {"CLEAVE_PLOT_RETRY": ""})
    refuse(f"{lack}: install h5py and matplotlib, with pip or as python3-* packages", 1)

NEWEST_VERSION = 1
MOST_BARS = 20
MOST_CURVES = 10
MOST_PANELS = 8  # Of the coefficients along quantiles, or of penalty paths.
ROUNDING = 1e-16  # Where an error of 0 is drawn.


@dataclass(frozen=True)
class Solve:
    status: str
    iterations: Any
    seconds: Any
    errors: Any
    model: dict[str, Any]  # Empty unless it is a fit, as are the coefficients.
    intercept: float
    coefficients: Any


@dataclass(frozen=True)
class Result:
    label: str
    kind: str
    tolerance: float
    names: list[str]
    solves: list[Solve]
    image: Any


Panel = Callable[[Any], None]  # Draws on a Matplotlib Axes.


def text(value: object) -> str:
    raw = value if isinstance(value, bytes) else os.fsencode(str(value))
    return " ".join(raw.decode(errors="replace").split())


def label_for(name: str) -> str:
    """Matplotlib would hide a name that starts with _, and take $ for the start of a formula."""
    name = name if len(name) <= 32 else f"{name[:15]}..{name[-15:]}"
    return " " + name.replace("$", r"\$")


def drawn_columns(file: Any) -> Any:
    """A mask of the columns that are no indicators of an absorbed factor."""
    absorbed = set(file["absorbed"][:]) if "absorbed" in file else set()
    indicators = {
        column + b"=" + level
        for levels in file.get("categories", {}).values()
        if (column := bytes(levels.attrs["column"])) in absorbed
        for level in levels[1:]
    }
    return np.array([name not in indicators for name in file["feature_names"][:]], dtype=bool)


def read_solve(group: Any, kind: str, drawn: Any) -> Solve:
    history = group["history"]
    measures = ["gap", "primal_residual", "dual_residual"] if kind == "solve" else ["gap"]
    is_fit = kind == "fit"
    if is_fit and len(group["coefficients"]) != len(drawn):
        raise ValueError("its coefficients and their names differ in number")
    return Solve(
        text(group.attrs["status"]),
        history["iteration"][:],
        history["seconds"][:],
        np.max([history[measure][:] for measure in measures], axis=0),
        dict(group["model"].attrs) if is_fit else {},
        float(group.attrs["intercept"]) if is_fit else 0,
        group["coefficients"][:][drawn] if is_fit else np.zeros(0),
    )


def read_result(path: Path, label: str) -> Result:
    if not path.is_file():
        refuse(f"{path}: there is no such file")
    try:
        with h5py.File(path, "r") as file:
            if text(file.attrs.get("format")) != "cleave-result":
                refuse(f"{path} is not a result file, such as cleave's -o writes")
            if (version := int(file.attrs["version"])) > NEWEST_VERSION:
                refuse(f"{path} has version {version}, and this reads up to {NEWEST_VERSION}")
            kind = text(file.attrs["kind"])
            fits = [file[f"path/{k + 1}"] for k in range(len(file.get("path", [])))]
            names, drawn = [], None
            if kind == "fit":
                drawn = drawn_columns(file)
                names = [text(name) for name in file["feature_names"][:][drawn]]
            solves = [read_solve(group, kind, drawn) for group in fits or [file]]
            image = None
            if kind == "image":
                stride = 1 + max(file["image"].shape) // 2048
                image = file["image"][::stride, ::stride]
            tolerance = float(file["options"].attrs["tolerance"])
            return Result(text(label), kind, tolerance, names, solves, image)
    except (OSError, KeyError, TypeError, ValueError) as error:
        refuse(f"{path} is damaged, or is not a result file: {error}")


def draw_convergence(results: Sequence[Result], against: str, axes: Any) -> None:
    """The fits of a path follow each other along the axis."""
    for number, result in enumerate(results):
        start = 0.0
        for k, solve in enumerate(result.solves):
            x = start + (solve.seconds if against == "seconds" else solve.iterations)
            statuses = ", ".join(sorted({each.status for each in result.solves}))
            count = f"{len(result.solves)} fits, " if len(result.solves) > 1 else ""
            label = f"{label_for(result.label)} ({count}{statuses})" if k == 0 else None
            axes.plot(x, np.maximum(solve.errors, ROUNDING), ".-", color=f"C{number}", label=label)
            start = x[-1] if len(x) else start
    for tolerance in sorted({result.tolerance for result in results}):
        axes.axhline(tolerance, color="grey", linestyle="--", label=f" tolerance {tolerance:g}")
    is_general = any(result.kind == "solve" for result in results)
    error = "largest relative residual or gap" if is_general else "relative duality gap"
    has_path = any(len(result.solves) > 1 for result in results)
    axes.set(title="Convergence, with a dot for each check", ylabel=error, yscale="log")
    axes.set_xlabel(against + (", one fit after another" if has_path else ""))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=against != "seconds"))
    axes.set_xlim(left=0)
    axes.legend(fontsize="small")


def largest(coefficients: Any, most: int) -> list[int]:
    """The columns with the largest entries that are not 0, from the largest down."""
    sizes = np.abs(coefficients).max(axis=0)
    return [int(j) for j in np.argsort(-sizes, kind="stable")[:most] if sizes[j] > 0]


def draw_coefficients(results: Sequence[Result], axes: Any) -> None:
    """Columns are matched by name."""
    by_name = [dict(zip(r.names, r.solves[-1].coefficients, strict=True)) for r in results]
    names = list(dict.fromkeys(name for values in by_name for name in values))
    table = np.array([[values.get(name, 0) for name in names] for values in by_name])
    shown = largest(table, MOST_BARS)
    height = 0.8 / len(results)
    for k, result in enumerate(results):
        places = np.arange(len(shown)) + (k + 0.5) * height - 0.4
        label = f"{label_for(result.label)} (intercept {result.solves[-1].intercept:.4g})"
        bars = axes.barh(places, table[k, shown], height, label=label)
        if len(shown) * len(results) <= MOST_BARS:
            axes.bar_label(bars, fmt="%.4g", padding=2, fontsize="small")
    axes.set_yticks(range(len(shown)), [label_for(names[j]) for j in shown], fontsize="small")
    axes.set_ylim(max(len(shown), 4) * (1 + 0.07 * len(results)), -0.6)  # With room for the legend.
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.axvline(0, color="black", linewidth=0.8)
    title = "Coefficients"
    if len(shown) < len(names):
        nonzero = np.count_nonzero(table.any(axis=0))
        title += f": the {len(shown)} largest; {nonzero:,} of {len(names):,} are not 0"
    axes.set(title=title, xlabel="coefficient, in the data's units")
    axes.legend(loc="lower right", fontsize="small")


def draw_penalty_path(title: str, names: list[str], fits: list[Solve], axes: Any) -> None:
    fits = sorted(fits, key=lambda fit: float(fit.model["l1"]))
    penalties = np.array([fit.model["l1"] for fit in fits])
    table = np.array([fit.coefficients for fit in fits])
    columns = largest(table, 20 * MOST_CURVES)
    axes.plot(penalties, table[:, columns[MOST_CURVES:]], color="lightgrey", linewidth=0.7)
    for j in columns[:MOST_CURVES]:
        axes.plot(penalties, table[:, j], ".-", label=label_for(names[j]))
    if penalties[0] > 0:
        axes.set_xscale("log")
    else:
        axes.set_xscale("symlog", linthresh=min(penalties[penalties > 0], default=1))
    axes.invert_xaxis()
    axes.set(title=title, xlabel="l1 penalty", ylabel="coefficient")
    if columns:
        axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def draw_quantile_path(title: str, fits: list[Solve], column: int | None, axes: Any) -> None:
    """Of one coefficient, or of the intercept, with a curve for each penalty."""
    penalties = sorted({float(fit.model["l1"]) for fit in fits})
    for penalty in penalties:
        points = sorted(
            (fit.model["tau"], fit.intercept if column is None else fit.coefficients[column])
            for fit in fits
            if fit.model["l1"] == penalty
        )
        axes.plot(*zip(*points, strict=True), ".-", label=f"l1 = {penalty:g}")
    axes.set(title=title, xlabel="quantile tau", ylabel="coefficient", xlim=(0, 1))
    if len(penalties) > 1:
        axes.legend(fontsize="small")


def path_panels(result: Result) -> list[Panel]:
    """The longer of the two lists runs along the axis."""
    fits = result.solves
    taus = sorted({float(fit.model["tau"]) for fit in fits})
    label = label_for(result.label)
    if len(taus) > len({fit.model["l1"] for fit in fits}):
        columns = largest(np.array([fit.coefficients for fit in fits]), MOST_PANELS)
        titles: dict[int | None, str] = {None: " intercept"} if fits[0].model["intercept"] else {}
        titles.update({j: label_for(result.names[j]) for j in columns})
        return [partial(draw_quantile_path, f"{label}:{t}", fits, j) for j, t in titles.items()]
    return [
        partial(
            draw_penalty_path,
            f"{label}: penalty path" + (f" at tau = {tau:g}" if len(taus) > 1 else ""),
            result.names,
            [fit for fit in fits if fit.model["tau"] == tau],
        )
        for tau in taus[:MOST_PANELS]
    ]


def draw_image(result: Result, axes: Any) -> None:
    image = result.image
    if image.ndim == 3:
        image = np.clip(image, 0, 1) if image.shape[2] == 3 else image.mean(axis=2)
    axes.imshow(image, cmap="gray")
    axes.set_title(label_for(result.label))
    axes.set_axis_off()


def is_path(result: Result) -> bool:
    return len({(fit.model.get("tau"), fit.model.get("l1")) for fit in result.solves}) > 1


def panels_for(results: Sequence[Result], show: Sequence[str], against: str) -> list[Panel]:
    """Without a choice, a path stands in for its coefficients."""
    panels: list[Panel] = []
    fits = [r for r in results if r.names and (show or not is_path(r))]
    if not show or "convergence" in show:
        panels.append(partial(draw_convergence, results, against))
    if fits and (not show or "coefficients" in show):
        panels.append(partial(draw_coefficients, fits))
    for result in results:
        if is_path(result) and (not show or "path" in show):
            panels += path_panels(result)
        if result.image is not None and (not show or "image" in show):
            panels.append(partial(draw_image, result))
    return panels


def compose(panels: Sequence[Panel]) -> Figure:
    columns = len(panels) if len(panels) <= 3 else 2 if len(panels) == 4 else 3
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(6 * columns, 4.5 * rows), layout="constrained")
    for number, panel in enumerate(panels, 1):
        panel(figure.add_subplot(rows, columns, number))
    return figure


def save(figure: Figure, path: Path) -> None:
    """A failure leaves an earlier file whole."""
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        refuse(f"cannot write {path}: it is read-only, or is not a regular file")
    try:
        with tempfile.TemporaryDirectory(dir=path.resolve().parent) as folder:
            draft = Path(folder, "plot" + path.suffix)
            figure.savefig(draft, dpi=110)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path.resolve())
    except OSError as error:
        refuse(f"cannot write {path}: {error.strerror}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="cleave-plot", description=__doc__)
    parser.add_argument("results", nargs="+", type=Path, metavar="RESULT.h5")
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FILE", help="a .png, .pdf or .svg"
    )
    parser.add_argument(
        "--show",
        action="append",
        default=[],
        choices=["convergence", "coefficients", "path", "image"],
        help="draw only this; may be repeated",
    )
    parser.add_argument(
        "--against",
        default="iterations",
        choices=["iterations", "seconds"],
        help="the horizontal axis of the convergence",
    )
    arguments = parser.parse_args()
    paths, output = arguments.results, arguments.output
    if output.suffix.lower() not in (".png", ".pdf", ".svg"):
        refuse(f"cannot write {output}: its name must end in .png, .pdf or .svg")
    if output.resolve() in [path.resolve() for path in paths]:
        refuse(f"cannot write {output}: it is an input")
    are_distinct = len({path.name for path in paths}) == len(paths)
    results = [read_result(path, path.name if are_distinct else str(path)) for path in paths]
    panels = panels_for(results, arguments.show, arguments.against)
    if not panels:
        refuse(f"these results have no {' or '.join(arguments.show)} to show")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save(compose(panels), output)


if __name__ == "__main__":
    main()
