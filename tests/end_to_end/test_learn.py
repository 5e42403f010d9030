"""Classifiers, shards, paths and warm starts, beside scikit-learn."""

import json

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.linear_model import Lasso, LogisticRegression

from program import ENGEL, fit, run, succeed


def answers(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def coefficients(answer):
    return np.array([answer["intercept"], *answer["coefficients"].values()])


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_uneven_csv_shards_give_one_classifier(tmp_path, ranks):
    random = np.random.default_rng(1)
    table = pd.DataFrame({"x": random.normal(size=200), "town": random.choice(["a", "b"], 200)})
    table.loc[190:, "town"] = "c"
    table["paid"] = np.where(table.x + random.logistic(size=200) > 0, "yes", "no")
    shards = [
        table[:190][table[:190].paid == "yes"],
        table[:0],
        table[190:],
        table[:190][table[:190].paid == "no"],
    ]
    paths = [tmp_path / f"{k}.csv" for k in range(4)]
    for shard, path in zip(shards, paths, strict=True):
        shard.to_csv(path, index=False)

    flags = ["--target", "paid", "--loss", "logistic", "--l2", 2, "--tol", 1e-11]
    answer = fit(*paths, *flags, "--split", "consensus", "--polish", "off", ranks=ranks)

    features = pd.get_dummies(table[["x", "town"]], drop_first=True)
    peer = LogisticRegression(C=0.5, tol=1e-12, solver="newton-cg").fit(features, table.paid)
    assert (answer["labels"], answer["split"]) == (["no", "yes"], "consensus")
    assert list(answer["coefficients"]) == ["x", "town=b", "town=c"]
    assert coefficients(answer) == pytest.approx(np.r_[peer.intercept_, peer.coef_[0]], abs=1e-4)


def test_a_libsvm_shard_may_lack_the_last_feature(tmp_path):
    (tmp_path / "a").write_text("1 1:1\n3 1:2\n")
    (tmp_path / "b").write_text("5 2:1\n")
    flags = ["--loss", "squared", "--no-intercept", "--split", "consensus"]
    answer = fit(tmp_path / "a", tmp_path / "b", *flags, ranks=3)
    assert answer["coefficients"] == pytest.approx({"1": 7 / 5, "2": 5})


@pytest.mark.parametrize("ranks", [1, 3])
def test_three_labels_are_listed(tmp_path, ranks):
    path = tmp_path / "data.csv"
    path.write_text("x,y\n1,0\n2,1\n3,0\n4,maybe\n")
    result = run("fit", path, "--target", "y", "--loss", "hinge", ranks=ranks)
    assert "has 3: '0', '1', 'maybe'" in result.error()


def test_a_word_in_a_dropped_row_leaves_the_labels_in_numeric_order(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("x,y\n1,9\n2,10\nNA,unknown\n")
    assert fit(path, "--target", "y", "--loss", "logistic", "--l2", 1)["labels"] == ["9", "10"]


def test_separable_classes_suggest_a_penalty(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("x,y\n1,no\n2,no\n3,yes\n4,yes\n")
    result = run("fit", path, "--target", "y", "--loss", "logistic", "--json", ranks=2)
    assert (result.code, result.answer()["status"]) == (4, "unbounded")
    assert result.stderr.count("--l2") == 1
    assert "--loss logistic" in run("fit", path, "--target", "y").error()


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_a_lasso_path_is_stored_whole(tmp_path, ranks):
    data, result = tmp_path / "data.h5", tmp_path / "path.h5"
    random = np.random.default_rng(2)
    x = random.normal(size=(80, 12))
    y = x[:, :3] @ [3, -2, 1] + random.normal(size=80)
    with h5py.File(data, "w") as file:
        file.update({"X": x, "y": y})

    printed = succeed(
        "fit", data, "--loss", "squared", "--l1", "100,10,1", "--json", "-o", result, ranks=ranks
    )

    path = answers(printed)
    assert [answer["l1"] for answer in path] == [100, 10, 1]
    for answer in path:
        peer = Lasso(alpha=answer["l1"] / 80, tol=1e-14).fit(x, y)
        assert coefficients(answer) == pytest.approx(np.r_[peer.intercept_, peer.coef_], abs=1e-9)
    assert succeed("show", result, "--json").stdout == printed.stdout
    with h5py.File(result) as file:
        assert list(file["path/2/coefficients"]) == list(path[1]["coefficients"].values())
        assert list(file["coefficients"]) == list(path[2]["coefficients"].values())


def test_a_quantile_path_reaches_each_optimum(optimum):
    table = pd.read_csv(ENGEL)
    flags = ["--target", "foodexp", "--loss", "quantile", "--tau", "0.1,0.9,0.5", "--tol", 1e-9]
    path = answers(succeed("fit", ENGEL, *flags, "--json", ranks=2))
    expected = [optimum(table[["income"]], table.foodexp, tau=tau) for tau in (0.1, 0.9, 0.5)]
    assert [answer["objective"] for answer in path] == pytest.approx(expected, rel=1e-9)
    assert "tau is 1" in run("fit", ENGEL, *flags[:4], "--tau", "0.5,1").error()


def test_a_warm_start_from_the_answer_needs_no_iteration(tmp_path):
    result = tmp_path / "result.h5"
    flags = [ENGEL, "--target", "foodexp", "--l1", 3]
    first = fit(*flags, "-o", result, ranks=2)
    again = fit(*flags, "--warm-start", result, "--polish", "off", "-o", result, ranks=3)
    assert (again["iterations"], again["objective"]) == (0, pytest.approx(first["objective"]))
    assert "absent.h5" in run("fit", *flags, "--warm-start", tmp_path / "absent.h5").error()


def test_a_problem_file_starts_warm_on_other_ranks(tmp_path):
    problem, result = tmp_path / "problem.h5", tmp_path / "result.h5"
    a = np.random.default_rng(3).normal(size=(20, 100))
    with h5py.File(problem, "w") as file:
        file.attrs.update({"format": "cleave-problem", "version": 1})
        file.update({"c": 3 * a[:, 0], "blocks/x/A": a})
        file["blocks/x"].attrs["function"] = "l1"
    succeed("solve", problem, "--tol", 1e-9, "-o", result, ranks=2)
    again = succeed("solve", problem, "--warm-start", result, "--json", ranks=3).answer()
    assert (again["iterations"], again["objective"]) == (0, pytest.approx(3))


def test_generated_labels_follow_the_logistic_model(tmp_path):
    labels = []
    for ranks in (1, 3):
        path = tmp_path / f"{ranks}.h5"
        succeed("generate", "logistic", "--rows", 20000, "--columns", 2, "-o", path, ranks=ranks)
        with h5py.File(path) as file:
            labels.append(file["y"][:])
            x, truth = file["X"][:], file["true_coefficients"][:]
    assert (labels[0] == labels[1]).all()
    assert set(labels[0]) == {-1, 1}
    # The score of the true coefficients has mean 0, and a deviation below 1 / (2 sqrt(n)).
    score = x.T @ ((labels[0] + 1) / 2 - expit(x @ truth)) / 20000
    assert np.abs(score).max() < 4 / (2 * np.sqrt(20000))
