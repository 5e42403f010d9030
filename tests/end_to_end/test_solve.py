"""`cleave solve` on files that h5py writes."""

import h5py
import numpy as np
import pytest
from scipy import optimize, sparse

from program import lacking, run, succeed


def write_matrix(group, name, matrix):
    if isinstance(matrix, tuple):
        size, scale = matrix
        stored = group.create_group(name)
        stored.attrs.update({"encoding-type": "identity", "shape": (size, size), "scale": scale})
    elif sparse.issparse(matrix):
        stored = group.create_group(name)
        stored.attrs.update({"encoding-type": f"{matrix.format}_matrix", "shape": matrix.shape})
        stored.update({"data": matrix.data, "indices": matrix.indices, "indptr": matrix.indptr})
    else:
        group[name] = matrix


def write_problem(path, c, **blocks):
    """A block is (function, A, parameters); A may be (size, scale) for an identity."""
    with h5py.File(path, "w") as file:
        file.attrs.update({"format": "cleave-problem", "version": 1})
        file["c"] = c
        for name, (function, matrix, parameters) in blocks.items():
            block = file.create_group(f"blocks/{name}")
            block.attrs["function"] = function
            write_matrix(block, "A", matrix)
            for key, value in parameters.items():
                holder = block["A"] if key == "row_offset" else block
                (holder.attrs if np.isscalar(value) else holder)[key] = value
    return path


@pytest.mark.parametrize(("ranks", "encoding"), [(1, "csr"), (2, "csr"), (3, "csc"), (3, "dense")])
def test_a_linear_program_whose_block_is_cut(tmp_path, ranks, encoding):
    random = np.random.default_rng(1)
    a = sparse.random(40, 1500, 0.1, random_state=1)
    value, capacity = random.uniform(1, 2, 1500), random.uniform(5, 9, 40)
    path = write_problem(
        tmp_path / "problem.h5",
        capacity,
        x=(
            "box",
            a.toarray() if encoding == "dense" else a.asformat(encoding),
            {"lower": 0, "upper": np.array(1.0), "linear": -value},
        ),
        unused=("nonnegative", (40, 1.0), {}),
    )
    result = tmp_path / "result.h5"
    printed = succeed("solve", path, "--tol", 1e-8, "--json", "-o", result, ranks=ranks)

    expected = optimize.linprog(-value, A_ub=a, b_ub=capacity, bounds=(0, 1), method="highs")
    assert printed.answer()["objective"] == pytest.approx(expected.fun, rel=1e-6)
    with h5py.File(result) as file:
        assert -value @ file["blocks/x"][:] == pytest.approx(expected.fun, rel=1e-6)
        assert a @ file["blocks/x"][:] + file["blocks/unused"][:] == pytest.approx(
            capacity, rel=1e-6
        )
        assert file["multiplier"][:] == pytest.approx(expected.ineqlin.marginals, abs=1e-4)
    assert succeed("show", result, "--json").stdout == printed.stdout


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_tall_block_is_shared_and_sends_no_rows(tmp_path, ranks):
    random = np.random.default_rng(2)
    a, c = random.normal(size=(20000, 3)), random.normal(size=20000)
    path = write_problem(
        tmp_path / "problem.h5", c, r=("squared", (20000, -2.0), {"weight": 4}), y=("zero", a, {})
    )
    result = tmp_path / "result.h5"
    printed = succeed("solve", path, "--tol", 1e-9, "-o", result, ranks=ranks)
    with h5py.File(result) as file:
        assert file["blocks/y"][:] == pytest.approx(np.linalg.lstsq(a, c, rcond=None)[0], abs=1e-8)
        assert file["collectives"].attrs["bytes"] < 8 * 20000
    assert succeed("show", result).stdout == printed.stdout


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_many_short_blocks_with_row_offsets(tmp_path, ranks):
    # Row i says that two numbers add up to i, and the nearest to (1, 0) are (i + 1, i - 1) / 2.
    blocks = {
        f"pair {i}": (
            "least-squares",
            np.ones((1, 2)),
            {"row_offset": i, "M": np.eye(2), "b": [1.0, 0.0]},
        )
        for i in range(30)
    }
    path = write_problem(tmp_path / "problem.h5", np.arange(30.0), **blocks)
    succeed("solve", path, "--tol", 1e-9, "-o", tmp_path / "result.h5", ranks=ranks)
    with h5py.File(tmp_path / "result.h5") as file:
        for i in range(30):
            assert file[f"blocks/pair {i}"][:] == pytest.approx(
                [(i + 1) / 2, (i - 1) / 2], abs=1e-6
            )


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    ("status", "parameters"),
    [
        ("infeasible", {"lower": 0, "upper": 1}),
        ("unbounded", {"lower": 0, "upper": np.inf, "linear": [-1.0, 0.0]}),
    ],
)
def test_no_solution_exits_with_4(tmp_path, ranks, status, parameters):
    path = write_problem(
        tmp_path / "problem.h5", [3.0], x=("box", np.array([[1.0, -1.0]]), parameters)
    )
    result = run("solve", path, "--json", ranks=ranks)
    assert (result.code, result.answer()["status"]) == (4, status)


WIDE = np.ones((2, 3000))


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("block", "facts"),
    [
        (("l3", WIDE, {}), ["/blocks/z: ", "l3"]),
        (("l1", WIDE, {"wieght": 2}), ["'wieght'", "l1"]),
        (("l1", WIDE, {"weight": np.r_[np.ones(2999), -1]}), ["/blocks/z:", "[2999]", " -1"]),
        (("l1", WIDE, {"center": np.ones(5)}), ["/blocks/z/center", "5 numbers"]),
        (("l1", np.ones((1, 4)), {}), ["/blocks/z/A", "1 row", "/c", " 2"]),
        (("l1", np.ones((1, 4)), {"row_offset": 2}), ["/blocks/z/A", "row_offset 2"]),
        (("l1", np.c_[WIDE, [1, np.nan]], {}), ["/blocks/z/A", "[1, 3000]", "nan"]),
    ],
)
def test_a_malformed_block_is_named(tmp_path, ranks, block, facts):
    path = write_problem(tmp_path / "problem.h5", [1.0, 2.0], a=("squared", (2, 1.0), {}), z=block)
    assert not lacking(run("solve", path, ranks=ranks).error(), *facts)


def test_another_kind_of_file_is_refused(tmp_path):
    path = write_problem(tmp_path / "problem.h5", [1.0], a=("squared", (1, 1.0), {}))
    with h5py.File(path, "r+") as file:
        file.attrs["version"] = 2
    assert "version 2" in run("solve", path, ranks=2).error()
    with h5py.File(path, "r+") as file:
        del file.attrs["format"]
    assert "not a problem file" in run("solve", path).error()
