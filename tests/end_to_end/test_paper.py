"""The paper's experiments at a small size, where methods that share no code must agree."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from program import MPI_FLAGS, MPIEXEC, PROGRAM, ROOT


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    images, runs = tmp_path_factory.mktemp("images"), tmp_path_factory.mktemp("runs")
    ramp = np.uint8(np.add.outer(np.arange(19) > 9, np.arange(24) / 24) * 120)
    Image.fromarray(ramp).save(images / "a|b.png")
    Image.fromarray(ramp).save(images / "same.pgm")
    (images / "notes.txt").write_text("no picture")
    command = [MPIEXEC, *MPI_FLAGS, "-n", "2", Path(PROGRAM).with_name("paper"), runs, "32", images]
    subprocess.run(command, check=True, timeout=200)
    return runs


def rows_of(path):
    with path.open() as file:
        return {row["method"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("model", ["rof", "tv-l1", "tv-l2", "deblur", "inpaint"])
def test_all_methods_come_near_one_optimum(runs, model):
    rows = rows_of(runs / f"phantom.{model}.csv")
    start = float(rows.pop("input")["objective"])
    objectives = {method: float(row["objective"]) for method, row in rows.items()}
    assert len(objectives) >= 9
    assert objectives == pytest.approx(dict.fromkeys(rows, objectives["ADMM"]), rel=0.02)
    assert objectives["ADMM"] < 0.8 * start


def test_sensing_improves_on_filling_with_zeros(runs):
    rows = rows_of(runs / "a|b.png.sensing.csv")
    zero_filled = float(rows["input"]["error"])
    for method in ("PADMM", "ParPD", "scvx-PADMM", "CP", "Ls-CP", "ADMM", "auto"):
        assert float(rows[method]["error"]) < zero_filled / 2, method


def test_every_lad_curve_nears_the_exact_optimum(runs):
    curves = list(csv.reader((runs / "correlated.lad.csv").read_text().splitlines()))
    assert len(curves) == 15
    for method, optimum, *objectives in curves:
        excess = float(objectives[-1]) / float(optimum) - 1
        assert -1e-11 < excess < (0.1 if method.startswith("avg-") else 0.01), method


def test_the_report_has_each_image_once(runs, tmp_path):
    script = ROOT / "examples/paper/report.py"
    subprocess.run([sys.executable, script, runs, tmp_path], check=True, timeout=100)
    assert (tmp_path / "tables.md").read_text().count("| method | a\\|b.png | phantom |") == 6
    for name in ("figure1.png", "phantom.png"):
        assert np.array(Image.open(tmp_path / name)).std() > 10
