"""The phases of a solve, in the JSON answer and in the result file."""

import h5py
import numpy as np
import pytest

from program import fit, run, succeed


@pytest.fixture
def tall(tmp_path):
    """The arguments for data with so many rows that a finish starts cold."""
    random = np.random.default_rng(1)
    features = random.normal(size=(1500, 2))
    target = features @ [1, -2] + random.laplace(size=1500)
    path = tmp_path / "tall.csv"
    np.savetxt(path, np.c_[features, target], delimiter=",", header="a,b,y", comments="")
    return path, "--target", "y"


def working_phases(answer):
    """The names of the phases that took steps, in order, after the checks that every run passes."""
    phases = answer["phases"]
    assert all(set(phase) == {"name", "iterations", "seconds"} for phase in phases)
    assert phases[0]["name"] == "setup"
    assert sum(phase["iterations"] for phase in phases) == answer["iterations"]
    assert all(phase["seconds"] >= 0 for phase in phases)
    assert sum(phase["seconds"] for phase in phases) <= answer["seconds"]["total"]
    return [phase["name"] for phase in phases if phase["iterations"] > 0]


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ((), ["quasi-newton", "interior-point"]),
        (("--loss", "huber"), ["newton"]),
        (("--polish", "off"), ["halpern"]),
        (("--polish", "off", "--split", "consensus"), ["admm"]),
    ],
)
def test_the_answer_names_what_ran(tall, flags, names):
    answer = run("fit", *tall, *flags, "--max-iter", 50, "--json").answer()
    assert working_phases(answer) == names
    assert answer["method"] == names[-1]


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_the_result_file_holds_the_phases(tall, tmp_path, ranks):
    result = tmp_path / "result.h5"
    answer = fit(*tall, "-o", result, ranks=ranks)
    assert working_phases(answer) == ["quasi-newton", "interior-point"]
    with h5py.File(result) as file:
        group = file["phases"]
        stored = list(
            zip(group["name"].asstr(), group["iterations"], group["seconds"], strict=True)
        )
    assert stored == [(p["name"], p["iterations"], p["seconds"]) for p in answer["phases"]]


def test_show_reads_a_result_with_or_without_phases(tall, tmp_path):
    result = tmp_path / "result.h5"
    answer = fit(*tall, "-o", result)
    assert succeed("show", result, "--json").answer()["phases"] == answer["phases"]
    with h5py.File(result, "r+") as file:
        del file["phases"]
    assert succeed("show", result, "--json").answer()["phases"] == []
