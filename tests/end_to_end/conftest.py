import numpy as np
import pytest
from scipy import optimize, sparse

pytest.register_assert_rewrite("program")


@pytest.fixture(scope="session")
def optimum():
    """A function that gives the least quantile loss plus l1 penalty, found by HiGHS.

    It solves the dual: maximise c.u over (tau - 1) w <= u <= tau w, with |B'u| <= l1, and with
    sum(u) = 0 for an intercept. Without tau the loss is LAD, and |u| <= w.
    """

    def solve(features, target, *, tau=None, weights=1.0, l1=0.0, intercept=True):
        weights = np.broadcast_to(weights, len(target))
        slopes = (-1, 1) if tau is None else (tau - 1, tau)
        transpose = sparse.csr_matrix(features).T
        dual = optimize.linprog(
            -np.asarray(target),
            A_ub=sparse.vstack([transpose, -transpose]),
            b_ub=np.full(2 * transpose.shape[0], l1),
            A_eq=np.full((1, len(target)), float(intercept)),
            b_eq=[0],
            bounds=np.outer(weights, slopes),
            method="highs",
        )
        assert dual.success, dual.message
        return -dual.fun

    return solve
