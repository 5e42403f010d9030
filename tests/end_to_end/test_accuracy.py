"""Every number of ranks and both splits must reach the optimum that HiGHS finds."""

import h5py
import numpy as np
import pytest

from program import fit


def write_data(path, rows, columns):
    random = np.random.default_rng(rows)
    features = random.normal(size=(rows, columns)) * 10.0 ** random.integers(-2, 3, columns) + 1
    target = features @ random.normal(size=columns) + random.standard_t(2, rows)
    weights = random.uniform(0.5, 2, rows)
    with h5py.File(path, "w") as file:
        file.update({"X": features, "y": target, "weights": weights})
    return features, target, weights


@pytest.mark.parametrize("split", ["rows", "columns"])
@pytest.mark.parametrize(
    ("ranks", "rows", "columns"),
    [(1, 90, 6), (2, 90, 6), (3, 90, 6), (5, 90, 6), (5, 4, 2), (3, 15, 50)],
)
def test_reaches_the_optimum(tmp_path, optimum, split, ranks, rows, columns):
    path = tmp_path / "data.h5"
    features, target, weights = write_data(path, rows, columns)
    answer = fit(
        path, "--loss", "quantile", "--tau", 0.3, "--l1", 0.2, "--split", split, ranks=ranks
    )

    y = np.array(list(answer["coefficients"].values()))
    residuals = target - features @ y - answer["intercept"]
    objective = weights @ np.maximum(0.3 * residuals, -0.7 * residuals) + 0.2 * np.abs(y).sum()
    assert (answer["split"], answer["ranks"]) == (split, ranks)
    assert answer["objective"] == pytest.approx(objective, rel=1e-10)
    expected = optimum(features, target, tau=0.3, weights=weights, l1=0.2)
    assert objective == pytest.approx(expected, rel=1e-6)
