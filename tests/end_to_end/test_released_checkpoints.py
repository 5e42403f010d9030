"""A checkpoint that release 1.0 wrote, at any stage, resumes to the optimum on any ranks."""

import gzip
import json
import shutil
from itertools import pairwise
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse, special
from sklearn.datasets import load_svmlight_file

from program import ROOT, fit, run, succeed

TALL = "fit tall.csv --target y"
CLASSES = "fit classes.csv --target y"
EDGE = "image denoise edge.pgm --kappa 4"
COMMANDS = {
    "kink_cold": "fit long.csv.gz --target y",
    "kink": TALL,
    "kink_optimum": f"{TALL} --tol 0.3",
    "newton": f"{CLASSES} --loss logistic --l2 1",
    "newton_later": f"{TALL} --loss huber --l2 1 --method halpern",
    "halpern": f"{TALL} --l1 2 --polish off",
    "parpd": f"{TALL} --l1 2 --method parpd --polish off",
    "padmm": f"{TALL} --l1 2 --method padmm --polish off",
    "scvx_parpd": f"{TALL} --loss squared --l2 1 --method scvx-parpd --polish off",
    "scvx_padmm": f"{TALL} --loss squared --l2 1 --method scvx-padmm --polish off",
    "published": "fit wide.svm --loss squared --l2 1 --method parpd --as-published --tol 1e-4",
    "columns": "fit wide.svm --l1 0.5 --split columns --polish off",
    "consensus": f"{CLASSES} --loss hinge --l1 1 --split consensus --polish off",
    "path": f"{TALL} --l1 30,10,2",
    "newton_path": f"{TALL} --loss squared --l1 30,10,2",
    "levels": "fit levels.svm.gz --l1 0.5 --no-intercept",
    "image_later": EDGE,
    "image_halpern": f"{EDGE} --method halpern",
    "solve_padmm": "solve problem.h5 --method padmm",
}
FALSELY_PROVED = {
    "false_bound": "fit huge.csv --target y --loss hinge --l1 1 --method halpern",
    "false_path": "fit huge.csv --target y --loss logistic --l1 2,1",
}
# See test_compatibility.py.
BY_ALGEBRA = {"image": 5 * (1 - (1 / 12 + 1 / 20) / 2), "solve": 2.75 + 0.625}

# Each row's loss and its slope in the fit f, for the target t.
SMOOTH_LOSSES = {
    "squared": lambda f, t: ((f - t) ** 2 / 2, f - t),
    "huber": lambda f, t: (special.huber(1, f - t), np.clip(f - t, -1, 1)),
    "logistic": lambda f, t: (np.logaddexp(0, -t * f), -t * special.expit(-t * f)),
}


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/end_to_end/version1", tmp_path / "version1"))
    packed = Path("levels.checkpoint.h5.gz")
    packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))


def read(name):
    if ".svm" in name:
        return load_svmlight_file(name)
    table = pd.read_csv(name)
    # The row with the huge cell costs nothing once its coefficient is positive, as the others want.
    table = table[table.abs().max(axis=1) < 1e9]
    return table.drop(columns="y").to_numpy(), table.y.to_numpy()


def with_ones(features):
    return np.column_stack([sparse.csr_matrix(features).toarray(), np.ones(features.shape[0])])


def least_smooth(features, target, loss, l1=0.0, l2=0.0):
    """By L-BFGS-B, on the positive and the negative parts of the coefficients."""
    design = with_ones(features)
    design[:, :-1] -= design[:, :-1].mean(axis=0)
    penalised = np.r_[np.ones(features.shape[1]), 0]

    def objective(parts):
        y = np.subtract(*np.split(parts, 2))
        losses, slopes = SMOOTH_LOSSES[loss](design @ y, target)
        gradient = design.T @ slopes + l2 * penalised * y
        linear = l1 * np.tile(penalised, 2)
        value = losses.sum() + linear @ parts + l2 * penalised @ y**2 / 2
        return value, np.r_[gradient, -gradient] + linear

    start = np.zeros(2 * len(penalised))
    bounds = optimize.Bounds(start, np.inf)
    return optimize.minimize(objective, start, jac=True, bounds=bounds, tol=1e-14).fun


def least_hinge(features, target, l1):
    """By HiGHS, on the dual."""
    pulls = features.T * target
    limits = np.full(2 * len(pulls), l1)
    ones = np.ones(len(target))
    return -optimize.linprog(-ones, np.r_[pulls, -pulls], limits, [target], [0], (0, 1)).fun


@pytest.fixture
def optima(optimum):
    """A function that gives the least objective of each fit of a command."""

    def of(command):
        words = command.split()
        if words[0] != "fit":
            return [BY_ALGEBRA[words[0]]]
        flags = dict(pairwise(words))
        data, loss = read(words[1]), flags.get("--loss", "lad")
        l1s = map(float, flags.get("--l1", "0").split(","))
        if loss == "lad":
            return [optimum(*data, l1=l1, intercept="--no-intercept" not in words) for l1 in l1s]
        if loss == "hinge":
            return [least_hinge(*data, l1) for l1 in l1s]
        return [least_smooth(*data, loss, l1, float(flags.get("--l2", 0))) for l1 in l1s]

    return of


def resume(name, *more, ranks=1):
    command = (COMMANDS | FALSELY_PROVED)[name].split()
    if command[0] == "image" and "  image " not in succeed("--help").stdout:
        pytest.skip("built without imaging")
    flags = ["--checkpoint", f"{name}.checkpoint.h5", "--resume", "--json", *more]
    return run(*command, *flags, ranks=ranks)


def objectives(result):
    assert result.code == 0, result
    return [json.loads(line)["objective"] for line in result.stdout.splitlines()]


@pytest.mark.parametrize("ranks", [1, 2, 3])
@pytest.mark.parametrize("name", COMMANDS)
def test_each_stage_resumes(optima, name, ranks):
    with h5py.File(f"{name}.checkpoint.h5") as file:
        assert file.attrs["version"] == 1
        iterations = int(file["state/counts"][0])
    resumed = resume(name, ranks=ranks)
    assert f"after iteration {iterations}" in resumed.stderr
    # Release 1.0 had no finish for so many levels, so only its point can be used.
    assert ("warm start" in resumed.stderr) == (name == "levels")
    tolerance = 1e-4 if name == "published" else 1e-5
    assert objectives(resumed) == pytest.approx(optima(COMMANDS[name]), rel=tolerance)


@pytest.mark.parametrize("ranks", [1, 2, 3])
@pytest.mark.parametrize("name", FALSELY_PROVED)
def test_a_false_proof_is_not_believed(optima, name, ranks):
    resumed = resume(name, "--max-iter", 5000, ranks=ranks)
    assert objectives(resumed) == pytest.approx(optima(FALSELY_PROVED[name]), rel=1e-5)


def test_the_stored_bound_is_false(optima):
    with h5py.File("false_bound.checkpoint.h5") as file:
        assert file["state/judge"][0] > 1.2 * optima(FALSELY_PROVED["false_bound"])[0]


def test_converted_data_gives_the_fit_of_its_source(optimum):
    assert fit("dense.h5")["objective"] == pytest.approx(optimum(*read("tall.csv")))
    assert fit("sparse.h5", "--l1", 0.5, ranks=3)["objective"] == pytest.approx(
        optimum(*read("sparse.svm"), l1=0.5)
    )
    table = pd.read_csv("weighted.csv")
    features = pd.get_dummies(table[["x", "site"]], dtype=float).to_numpy()
    least = optimum(features, table.y, weights=table.w.to_numpy())
    for answer in (
        fit("weighted.h5", ranks=2),
        succeed("show", "weighted_fit.h5", "--json").answer(),
    ):
        assert answer["objective"] == pytest.approx(least)
        assert list(answer["coefficients"]) == ["x", "site=south", "site=west"]


@pytest.mark.parametrize(("result", "name"), [("classifier", "newton"), ("columns", "columns")])
def test_a_result_shows_and_is_a_warm_start(optima, result, name):
    least = pytest.approx(optima(COMMANDS[name]))
    assert objectives(run("show", f"{result}.h5", "--json")) == least
    flags = ["--warm-start", f"{result}.h5", "--max-iter", 0, "--json"]
    assert [run(*COMMANDS[name].split(), *flags, ranks=3).answer()["objective"]] == least
