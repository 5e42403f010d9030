"""A converted file gives what its source gives."""

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.datasets import dump_svmlight_file

from program import fit, run, succeed


@pytest.fixture
def shops():
    random = np.random.default_rng(0)
    table = pd.DataFrame({"größe": random.normal(size=60), "w": random.integers(1, 4, 60)})
    table["town"] = random.choice(["Aalen", "Bonn, Rhein", "=Celle"], 60)
    table["floors"] = random.integers(1, 4, 60)
    table["open"] = np.where(table["größe"] + random.logistic(size=60) > 0, "yes", "no")
    table.loc[7, "größe"] = np.nan
    return table


@pytest.mark.parametrize("ranks", [1, 3])
def test_names_levels_labels_and_weights_are_kept(tmp_path, shops, ranks):
    source, converted, result = tmp_path / "shops.csv", tmp_path / "shops.h5", tmp_path / "fit.h5"
    shops.to_csv(source, sep=";", decimal=",", encoding="cp1252")
    columns = ["--target", "open", "--weights", "w", "--categorical", "floors"]
    succeed("convert", source, *columns, "-o", converted, ranks=ranks)

    kept = shops.dropna()
    dummies = pd.get_dummies(
        kept[["größe", "town", "floors"]],
        columns=["town", "floors"],
        prefix_sep="=",
        drop_first=True,
    )
    with h5py.File(converted) as file:
        assert [name.decode() for name in file["feature_names"]] == list(dummies.columns)
        assert np.array_equal(file["X"], dummies.to_numpy(float))
        assert list(file["labels"][:][file["y"][:].astype(int)].astype(str)) == list(kept.open)

    model = ["--loss", "logistic", "--l2", 1]
    direct, answer = (
        fit(source, *columns, *model),
        fit(converted, *columns[:4], *model, "-o", result),
    )
    for key in ("coefficients", "labels", "rows_dropped", "objective"):
        assert answer[key] == direct[key]

    # These rows lack the first town and have one label.
    some = kept[(kept.town != "=Celle") & (kept.open == "yes")]
    some.to_csv(source, index=False)
    succeed("convert", source, *columns, "-o", converted)
    scores = dummies.loc[some.index].to_numpy(float) @ list(answer["coefficients"].values())
    for data in (source, converted):
        lines = succeed("predict", result, data, ranks=ranks).stdout.splitlines()[1:]
        chances = [float(line.split(",")[1]) for line in lines]
        assert chances == pytest.approx(1 / (1 + np.exp(-scores - answer["intercept"])))


def test_sparse_data_stays_sparse(tmp_path):
    x = sparse.random(50, 30, 0.1, "csr", random_state=1)
    dump_svmlight_file(x, np.arange(50), str(tmp_path / "data"), zero_based=False)
    succeed("convert", tmp_path / "data", "-o", tmp_path / "data.h5", ranks=3)
    with h5py.File(tmp_path / "data.h5") as file:
        parts = tuple(file["X"][name][:] for name in ("data", "indices", "indptr"))
        stored = sparse.csr_matrix(parts, tuple(file["X"].attrs["shape"]))
        assert stored.toarray() == pytest.approx(x.toarray(), rel=1e-15)
        assert list(file["y"]) == list(range(50))


def test_bad_input_leaves_the_earlier_file(tmp_path):
    source, converted = tmp_path / "data.csv", tmp_path / "data.h5"
    source.write_text("x,y\n1,2\n2,3\n3,oops\n4,5\n")
    converted.write_text("earlier")
    message = run("convert", source, "--target", "y", "-o", converted, ranks=2).error()
    assert "line 4, column 'y': 'oops'" in message
    assert converted.read_text() == "earlier"


def test_a_large_table_with_levels_is_expanded_whole(tmp_path):
    """Large enough that the memory of its first rows is given back before the last are expanded."""
    numbers = np.random.default_rng(0).integers(1, 10, (60_000, 40))
    table = pd.DataFrame(numbers).add_prefix("x").assign(side=np.where(numbers[:, 1] > 4, "b", "a"))
    table.to_csv(tmp_path / "data.csv", index=False)
    succeed("convert", tmp_path / "data.csv", "--target", "x0", "-o", tmp_path / "data.h5")
    with h5py.File(tmp_path / "data.h5") as file:
        assert np.array_equal(file["X"], np.column_stack([numbers[:, 1:], numbers[:, 1] > 4]))
