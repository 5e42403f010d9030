"""Turns the runs of the paper program into tables.md, figure1.png and phantom.png."""

import argparse
import csv
import re
from pathlib import Path

import numpy as np
from matplotlib import image
from matplotlib.figure import Figure

TABLES = {
    "rof": "Table 1: ROF",
    "tv-l1": "Table 1: TV-l1",
    "tv-l2": "Table 1: TV-l2",
    "deblur": "Table 2: deblurring",
    "inpaint": "Table 3: inpainting",
    "sensing": "Table 4: compressive sensing",
}
FORMATS = {
    "seconds": ".2f",
    "psnr": ".2f",
    "objective": ".2f",
    "infeasibility": ".1e",
    "error": ".2e",
}


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def table(runs: Path, model: str) -> str:
    """One row for each method, with the measures of each image side by side."""
    suffix = f".{model}.csv"
    parts = {
        path.name.removesuffix(suffix): read_rows(path) for path in sorted(runs.glob("*" + suffix))
    }
    first = next(iter(parts.values()))
    measures = [measure for measure in FORMATS if measure in first[0]]
    names = [re.sub(r"([^\w. -])", r"\\\1", name.replace("\n", " ")) for name in parts]
    lines = [["method", *names], ["---"] * (1 + len(names))]
    for rows in zip(*parts.values(), strict=True):
        cells = [" / ".join(format(float(row[m]), FORMATS[m]) for m in measures) for row in rows]
        lines.append([rows[0]["method"], *cells])
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"## {TABLES[model]}\n\nEach cell holds {' / '.join(measures)}.\n\n{body}"


def draw_convergence(runs: Path) -> Figure:
    figure = Figure(figsize=(12, 4.8), layout="constrained")
    titles = {"independent": "Independent columns", "correlated": "Neighbours correlated by 0.5"}
    for axes, (name, title) in zip(figure.subplots(1, 2, sharey=True), titles.items(), strict=True):
        colours: dict[str, str] = {}
        with (runs / f"{name}.lad.csv").open() as file:
            for method, *numbers in csv.reader(file):
                optimum, *objectives = map(float, numbers)
                residuals = (np.array(objectives) - optimum) / max(1, optimum)
                family = method.removeprefix("avg-").removesuffix(" without polish")
                colour = "black" if method == "auto" else f"C{len(colours)}"
                axes.loglog(
                    np.arange(1, len(residuals) + 1),
                    np.maximum(residuals, 1e-12),
                    "-" if method == family else ":",
                    color=colours.setdefault(family, colour),
                    label=method,
                    linewidth=1.3,
                )
        axes.set(title=title, xlabel="iteration", ylim=(1e-5, 10))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("relative excess over the optimum")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="center right", frameon=False)
    figure.set_layout_engine("constrained", rect=(0, 0, 0.84, 1))
    return figure


def draw_phantom(runs: Path) -> Figure:
    figure = Figure(figsize=(12, 5), layout="constrained")
    for pair, (model, title) in zip(figure.subplots(2, len(TABLES)).T, TABLES.items(), strict=True):
        rows = read_rows(runs / f"phantom.{model}.csv")
        for axes, stage, row in zip(
            pair, ("damaged", "restored"), (rows[0], rows[-1]), strict=True
        ):
            picture = image.imread(runs / f"phantom.{model}.{stage}.png")
            axes.imshow(picture, cmap="gray", vmin=0, vmax=1)
            measure = (
                f"error {float(row['error']):.2g}"
                if "error" in row
                else f"{float(row['psnr']):.1f} dB"
            )
            label = title.partition(": ")[2] if stage == "damaged" else "restored"
            axes.set_title(f"{label}\n{measure}", fontsize=10)
            axes.set_axis_off()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, help="the folder that the paper program wrote")
    parser.add_argument("out", type=Path, help="the folder to write to")
    arguments = parser.parse_args()
    tables = "\n".join(table(arguments.runs, model) for model in TABLES)
    (arguments.out / "tables.md").write_text(tables, errors="replace")
    draw_convergence(arguments.runs).savefig(arguments.out / "figure1.png", dpi=90)
    draw_phantom(arguments.runs).savefig(arguments.out / "phantom.png", dpi=80)


if __name__ == "__main__":
    main()
