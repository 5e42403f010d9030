"""Other solvers of LAD. Each returns the seconds of its solve alone, and y0 followed by y."""

import subprocess
import time
from pathlib import Path

import numpy as np
from scipy import sparse

from harness import DATA, Vector
from isolation import PEER_SECONDS, isolated
from lad_data import Regression

Fitted = tuple[float, Vector]


def by_r(regression: Regression, method: str) -> Fitted | None:
    """An l1 penalty is one more row for each coefficient, as in quantreg's own lasso."""
    b, c, _ = regression.load()
    design = np.c_[np.ones(len(c)), b]
    if regression.l1 > 0:
        design = np.r_[design, regression.l1 * np.eye(design.shape[1])[1:]]
        c = np.r_[c, np.zeros(b.shape[1])]
    path = DATA / "for_r.bin"
    with path.open("wb") as file:
        for column in (*design.T, c):
            file.write(column.tobytes())
    command = [
        "Rscript",
        str(Path(__file__).with_name("quantreg.R")),
        method,
        str(path),
        *map(str, design.shape),
    ]
    try:
        printed = subprocess.run(
            command, capture_output=True, check=True, timeout=PEER_SECONDS
        ).stdout
    except subprocess.TimeoutExpired:
        return None
    finally:
        path.unlink()
    numbers = np.array(printed.split(), dtype=float)
    return float(numbers[0]), numbers[1:]


def by_highs(regression: Regression) -> Fitted:
    """On the dual: maximise c.u over |u| <= 1, |B'u| <= l1 and sum(u) = 0."""
    import highspy

    b, c, _ = regression.load()
    a = sparse.hstack([np.ones((len(c), 1)), sparse.csr_matrix(b)], format="csr")
    bounds = np.r_[0, np.full(b.shape[1], regression.l1)]
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("solver", "ipm")):
        highs.setOptionValue(option, value)
    empty = np.array([], dtype=np.int32)
    highs.addRows(len(bounds), -bounds, bounds, 0, empty, empty, np.array([]))
    highs.addCols(
        len(c), -c, -np.ones(len(c)), np.ones(len(c)), a.nnz, a.indptr[:-1], a.indices, a.data
    )
    start = time.perf_counter()
    highs.run()
    return time.perf_counter() - start, -np.array(highs.getSolution().row_dual)


def by_statsmodels(regression: Regression) -> Fitted:
    from statsmodels.regression.quantile_regression import QuantReg

    b, c, _ = regression.load()
    start = time.perf_counter()
    fit = QuantReg(c, np.c_[np.ones(len(c)), b]).fit()
    return time.perf_counter() - start, fit.params


def by_scikit_learn(regression: Regression) -> Fitted:
    from sklearn.linear_model import QuantileRegressor

    b, c, _ = regression.load()
    start = time.perf_counter()
    fit = QuantileRegressor(alpha=regression.l1 / (2 * len(c))).fit(b, c)
    return time.perf_counter() - start, np.r_[fit.intercept_, fit.coef_]


def run_peer(name: str, regression: Regression) -> Fitted | None:
    """None if the peer was stopped."""
    in_python = {"HiGHS": by_highs, "statsmodels": by_statsmodels, "scikit-learn": by_scikit_learn}
    if name in in_python:
        return isolated(in_python[name], regression)
    return by_r(regression, name.removeprefix("quantreg "))
