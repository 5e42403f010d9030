"""Many ranks, sizing a job, and data that cannot fit."""

import h5py
import numpy as np
import pytest

from program import ENGEL, fit, lacking, run, succeed


def write_lad(path, rows, columns):
    random = np.random.default_rng(rows)
    features = random.normal(size=(rows, columns))
    target = features.sum(axis=1) + random.standard_t(3, rows)
    with h5py.File(path, "w") as file:
        file.update({"X": features, "y": target})
    return features, target


def declare(path, rows, columns):
    """A small file that claims a large matrix."""
    with h5py.File(path, "w") as file:
        file.create_dataset("X", (rows, columns), float, chunks=(1, min(columns, 1000)))
        file.create_dataset("y", (rows,), float, chunks=(1,))
    return path


def traffic_of_an_iteration(*flags, ranks):
    """From two runs that end between the same two checks, and do not restart."""
    published = ["--method", "parpd", "--as-published", "--json"]
    early, late = (
        run("fit", *flags, *published, "--max-iter", limit, ranks=ranks).answer()["collectives"]
        for limit in (25, 30)
    )
    return {key: (late[key] - early[key]) / 5 for key in late}


def test_sixteen_ranks_are_right_and_send_no_more_for_more_rows(tmp_path, optimum):
    features, target = write_lad(tmp_path / "small.h5", 500, 6)
    write_lad(tmp_path / "large.h5", 50_000, 6)
    answer = fit(tmp_path / "small.h5", "--tol", 1e-9, ranks=16)
    assert answer["objective"] == pytest.approx(optimum(features, target), rel=1e-9)

    # The coefficients, the intercept and five flags.
    for name in ("small.h5", "large.h5"):
        assert traffic_of_an_iteration(tmp_path / name, ranks=16) == {"calls": 1, "bytes": 8 * 12}


@pytest.mark.parametrize(("rows", "columns", "split"), [(300, 20, "rows"), (20, 300, "columns")])
def test_a_dry_run_foretells_the_traffic(tmp_path, rows, columns, split):
    path = tmp_path / "data.h5"
    write_lad(path, rows, columns)
    plan = succeed("fit", path, "--dry-run", "--ranks", 3, "--json").answer()
    assert (plan["rows"], plan["columns"], plan["split"], plan["ranks"]) == (
        rows,
        columns,
        split,
        3,
    )
    assert plan["bytes_per_rank"]["data"] == 8 * rows * columns / 3
    assert plan["collectives_per_iteration"] == traffic_of_an_iteration(path, ranks=3)


def test_a_dry_run_sizes_text_and_problem_files(tmp_path):
    (tmp_path / "data").write_text("1 1:1 70:2\n0 3:1\n")
    plan = succeed("fit", tmp_path / "data", "--dry-run", "--json", ranks=3).answer()
    assert (plan["rows"], plan["columns"], plan["nonzeros"], plan["ranks"]) == (2, 70, 3, 3)
    assert "235 rows, 1 column" in succeed("fit", ENGEL, "--target", "foodexp", "--dry-run").stdout

    with h5py.File(tmp_path / "problem.h5", "w") as file:
        file.attrs.update({"format": "cleave-problem", "version": 1})
        file.update({"c": np.ones(4), "blocks/x/A": np.ones((4, 9))})
        file["blocks/x"].attrs["function"] = "l1"
    plan = succeed("solve", tmp_path / "problem.h5", "--dry-run", "--json").answer()
    assert (plan["rows"], plan["columns"], plan["bytes_per_rank"]["data"]) == (4, 9, 8 * 36)


def test_a_job_that_cannot_fit_is_refused_but_can_be_sized(tmp_path):
    path = declare(tmp_path / "data.h5", 10**9, 10**5)
    assert not lacking(run("fit", path, ranks=2).error(), "800 TB", "one node", "--dry-run")
    plan = succeed("fit", path, "--dry-run", "--ranks", 1024, "--json").answer()
    assert plan["bytes_per_rank"]["data"] == 8e14 / 1024


def test_sizes_past_32_bits_do_not_wrap(tmp_path):
    wide = declare(tmp_path / "wide.h5", 2, 2**32 + 5)
    assert "4294967301 columns" in run("fit", wide).error()
    tall = declare(tmp_path / "tall.h5", 2**32 + 5, 10**4)
    assert succeed("fit", tall, "--dry-run", "--json").answer()["rows"] == 2**32 + 5
    message = run("fit", tall).error()
    assert "4294967301 rows" in message or "344 TB" in message


def test_the_result_and_the_log_break_the_time_down(tmp_path):
    write_lad(tmp_path / "data.h5", 2000, 10)
    result = succeed("fit", tmp_path / "data.h5", "--json", "--verbose", ranks=2)
    breakdown = result.answer()["breakdown"]
    for part in ("kernels", "waiting", "other"):
        assert 0 < breakdown[part]["least"] <= breakdown[part]["mean"] <= breakdown[part]["most"]
        assert f"\n{part} " in result.stderr
    assert 1 <= breakdown["imbalance"] <= 2
