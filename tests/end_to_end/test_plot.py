"""What cleave-plot draws is read back from the text of an SVG file."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import pytest

from program import ENGEL, PROGRAM, ROOT, succeed

STORED = ROOT / "tests/end_to_end/version1"


def plot(*arguments):
    command = [sys.executable, Path(PROGRAM).with_name("cleave-plot"), *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, check=False)


def words_in_plot(folder, *arguments):
    process = plot(*arguments, "-o", folder / "plot.svg")
    assert (process.returncode, process.stderr) == (0, "")
    labels = ElementTree.parse(folder / "plot.svg").iterfind(".//{*}text")
    return {"".join(label.itertext()).strip() for label in labels}


def test_names_stay_text_and_bars_carry_their_values(tmp_path):
    rows = [f"{a},{b},{1 + 2.5 * a - 4 * b}" for a, b in ((0, 0), (1, 0), (0, 1), (2, 3))]
    (tmp_path / "data.csv").write_text("\n".join([r"_a,$\b$ <c>,y", *rows]))
    succeed("fit", tmp_path / "data.csv", "--target", "y", "-o", tmp_path / "_fit.h5")
    words = words_in_plot(tmp_path, tmp_path / "_fit.h5")
    assert {"_a", r"$\b$ <c>", "2.5", "-4", "_fit.h5 (optimal)", "relative duality gap"} <= words


def test_each_kind_of_result_gets_its_panels(tmp_path):
    fit = ["fit", ENGEL, "--target", "foodexp", "--loss", "quantile"]
    succeed(*fit, "--tau", "0.1,0.5,0.9", "-o", tmp_path / "taus.h5")
    succeed(*fit, "--l1", "1e5,1e4,0", "-o", tmp_path / "lasso.h5")
    results = [
        tmp_path / "taus.h5",
        tmp_path / "lasso.h5",
        STORED / "solve.h5",
        STORED / "image.h5",
    ]
    assert {
        "taus.h5 (3 fits, optimal)",
        "taus.h5: income",
        "taus.h5: intercept",
        "lasso.h5: penalty path",
        "solve.h5 (optimal)",
        "image.h5",
        "seconds, one fit after another",
    } <= words_in_plot(tmp_path, *results, "--against", "seconds")


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("fit.csv", [], "damaged"),
        ("problem.h5", [], "is not a result file"),
        ("solve.h5", ["--show", "path"], "have no path to show"),
    ],
)
def test_what_cannot_be_drawn_gets_one_message(tmp_path, name, flags, cause):
    process = plot(STORED / name, *flags, "-o", tmp_path / "plot.png")
    assert (process.returncode, process.stderr.count("\n")) == (2, 1)
    assert cause in process.stderr
    assert not list(tmp_path.iterdir())


def test_a_later_version_is_refused(tmp_path):
    later = shutil.copy(STORED / "fit.h5", tmp_path)
    with h5py.File(later, "r+") as file:
        file.attrs["version"] = 99
    assert "version 99" in plot(later, "-o", tmp_path / "plot.png").stderr
