"""`cleave generate lad`: the distributions that it promises, the same on any number of ranks."""

import h5py
import numpy as np
import pytest
from scipy import sparse, stats

from program import fit, run, succeed


@pytest.fixture
def generate(tmp_path):
    """A function that writes data.h5, and returns its dense X, y and true coefficients."""

    def write_and_read(flags, ranks=1):
        succeed("generate", "lad", *flags.split(), "-o", tmp_path / "data.h5", ranks=ranks)
        with h5py.File(tmp_path / "data.h5") as file:
            stored = file["X"]
            if isinstance(stored, h5py.Group):
                parts = tuple(stored[name][:] for name in ("data", "indices", "indptr"))
                stored = sparse.csr_matrix(parts, shape=stored.attrs["shape"]).toarray()
            return stored[:], file["y"][:], file["true_coefficients"][:]

    return write_and_read


def follows(sample, distribution):
    return stats.kstest(sample.ravel(), distribution.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    "flags",
    [
        # The first two take several batches, and a different number of them on different ranks.
        "--rows 31147 --columns 100 --correlation 0.5 --unit-columns",
        "--rows 61682 --columns 100 --density 0.5 --unit-columns",
        "--rows 2 --columns 3 --density 1e-9",
    ],
)
def test_ranks_do_not_change_a_bit(generate, flags):
    for alone, shared in zip(generate(flags), generate(flags, ranks=3), strict=True):
        assert alone.tobytes() == shared.tobytes()


def test_default_is_gaussian_features_with_student_noise(generate):
    features, target, truth = generate("--rows 20000 --columns 5", ranks=2)
    assert follows(features, stats.norm)
    assert follows(target - features @ truth, stats.t(3))
    assert np.corrcoef(features.T) == pytest.approx(np.eye(5), abs=0.03)
    assert not np.isin(generate("--rows 100 --columns 5 --seed 1")[0], features).any()


@pytest.mark.parametrize(("noise", "law"), [("laplace", stats.laplace), ("gaussian", stats.norm)])
def test_instances_of_the_paper(generate, noise, law):
    features, target, truth = generate(
        "--rows 2000 --columns 700 --support 100 --unit-columns --correlation 0.5"
        f" --noise {noise} --noise-scale 0.01"
    )
    assert np.count_nonzero(truth) == 100
    assert follows(target - features @ truth, law(scale=0.01))
    gram = features.T @ features
    assert gram.diagonal() == pytest.approx(1, abs=1e-13)
    assert [gram.diagonal(k).mean() for k in (1, 2)] == pytest.approx([0.5, 0.25], abs=0.01)


def test_sparse_data_has_its_density_and_can_be_fitted(tmp_path, generate, optimum):
    features, target, _ = generate("--rows 2000 --columns 10 --density 0.2", ranks=2)
    assert (features != 0).mean(axis=0) == pytest.approx(0.2, abs=0.04)
    assert follows(features[features != 0], stats.norm)
    answer = fit(tmp_path / "data.h5", "--tol", 1e-4)
    assert answer["objective"] == pytest.approx(optimum(features, target), rel=1e-4)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--rows 0 --columns 2", "rows is 0"),
        ("--rows 2 --columns 2 --support 3", "support is 3"),
        ("--rows 2 --columns 2 --density 0", "density is 0"),
        ("--rows 2 --columns 2 --density 0.5 --correlation 0.5", "sparse"),
    ],
)
def test_a_bad_recipe_is_refused(tmp_path, flags, cause):
    assert cause in run("generate", "lad", *flags.split(), "-o", tmp_path / "data.h5").error()
    assert not any(tmp_path.iterdir())
