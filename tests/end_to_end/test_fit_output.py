"""What `cleave fit` prints, and that each flag reaches the solver."""

import re

import numpy as np
import pytest

from program import ENGEL, fit, lacking, run, succeed

INCOME, FOOD = np.loadtxt(ENGEL, delimiter=",", skiprows=1, unpack=True)
ON_ENGEL = (ENGEL, "--target", "foodexp")


@pytest.mark.parametrize(("ranks", "split"), [(1, "rows"), (2, "columns"), (3, "rows")])
def test_json_describes_the_returned_point(optimum, ranks, split):
    answer = fit(*ON_ENGEL, "--split", split, ranks=ranks)
    residuals = FOOD - answer["intercept"] - answer["coefficients"]["income"] * INCOME
    assert answer["objective"] == pytest.approx(np.abs(residuals).sum(), rel=1e-12)
    assert answer["objective"] == pytest.approx(optimum(INCOME[:, None], FOOD), rel=1e-6)
    expected = {"status": "optimal", "rows": 235, "columns": 1, "ranks": ranks, "split": split}
    assert {key: answer[key] for key in expected} == expected
    assert {"gap", "primal_residual", "dual_residual", "iterations", "method"} < answer.keys()
    assert answer["seconds"].keys() == {"read", "solve", "total"}
    assert answer["collectives"].keys() == {"calls", "bytes"}


def test_a_person_sees_the_size_the_progress_and_a_table_once(optimum):
    result = succeed("fit", *ON_ENGEL, ranks=2)
    (size,) = (line for line in result.stderr.splitlines() if "235 rows" in line)
    assert not lacking(size, "1 column", "dense", "by rows", "2 ranks")
    assert re.search(r"iteration +seconds +objective +gap", result.stderr)
    assert len(re.findall(r"^status +optimal$", result.stdout, re.M)) == 1
    table = dict(line.split() for line in result.stdout.split("\n\n")[1].splitlines())
    residuals = FOOD - float(table["(intercept)"]) - float(table["income"]) * INCOME
    assert np.abs(residuals).sum() == pytest.approx(optimum(INCOME[:, None], FOOD), rel=1e-6)


def test_data_and_model_flags_define_the_problem(tmp_path, optimum):
    table = np.random.default_rng(1).uniform(1, 2, size=(40, 6))
    data = tmp_path / "table.csv"
    np.savetxt(data, table, delimiter=",", header="a,b,y,w,id,note", comments="")
    flags = "--target y --weights w --loss quantile --tau 0.8 --l1 2 --no-intercept --format csv"
    answer = fit("--drop", "id,note", data, *flags.split())
    expected = optimum(
        table[:, :2], table[:, 2], tau=0.8, weights=table[:, 3], l1=2, intercept=False
    )
    assert answer["objective"] == pytest.approx(expected, rel=1e-6)
    assert list(answer["coefficients"]) == ["a", "b"]
    assert answer["intercept"] == 0


def test_l2_penalty(tmp_path):
    data = tmp_path / "one.csv"
    data.write_text("x,y\n1,10\n")
    # |10 - b| + 4 b^2 / 2 is least at b = 1/4.
    answer = fit(data, "--target", "y", "--l2", 4, "--no-intercept")
    assert answer["objective"] == pytest.approx(9.875, rel=1e-6)


def test_quiet_keeps_only_warnings(tmp_path):
    data = tmp_path / "gap.csv"
    data.write_text("x,y\n0,1\n1,\n2,2\n3,5\n4,4\n")
    result = succeed("fit", data, "--target", "y", "--quiet", "--json", ranks=2)
    assert re.fullmatch(r"cleave: warning: .*missing.*\n", result.stderr)
    assert result.answer()["rows_dropped"] == 1
    assert "gap.csv" in run("fit", data, "--target", "y", "--missing", "error").error()


@pytest.mark.parametrize(
    ("limit", "status"),
    [(("--max-iter", 1), "iteration_limit"), (("--time-limit", 1e-9), "time_limit")],
)
def test_a_limit_gives_exit_code_3_and_still_an_answer(limit, status):
    result = run("fit", *ON_ENGEL, "--method", "parpd", "--tol", 1e-12, *limit, "--json", ranks=2)
    answer = result.answer()
    assert (result.code, answer["status"], answer["method"]) == (3, status, "parpd")
