"""The file of `-o`: its content, `cleave show`, and how it replaces an earlier one."""

import os
import shutil

import h5py
import numpy as np
import pytest

from program import ENGEL, fit, run, succeed

FOOD = np.loadtxt(ENGEL, delimiter=",", skiprows=1, usecols=1)
ON_ENGEL = (ENGEL, "--target", "foodexp")


def text(attribute):
    return attribute.decode() if isinstance(attribute, bytes) else attribute


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_h5py_reads_the_result(tmp_path, ranks):
    answer = fit(*ON_ENGEL, "--tol", 1e-7, "-o", tmp_path / "a result.h5", ranks=ranks)
    assert [path.name for path in tmp_path.iterdir()] == ["a result.h5"]
    with h5py.File(tmp_path / "a result.h5") as file:
        assert (text(file.attrs["format"]), file.attrs["version"]) == ("cleave-result", 1)
        for key in ("status", "objective", "gap", "iterations", "ranks", "rows", "intercept"):
            assert text(file.attrs[key]) == answer[key]
        assert dict(file["seconds"].attrs) == answer["seconds"]
        assert file["options"].attrs["tolerance"] == 1e-7
        names = file["feature_names"].asstr()
        assert dict(zip(names, file["coefficients"], strict=True)) == answer["coefficients"]
        assert file["history/iteration"][-1] == answer["iterations"]
        assert {len(series) for series in file["history"].values()} == {len(file["history/gap"])}
        # The dual objective equals the primal one only with every rank's part in its place.
        assert abs(file["multiplier"][:] @ FOOD) == pytest.approx(answer["objective"], rel=1e-4)


@pytest.mark.parametrize("style", [(), ("--json",)])
def test_show_repeats_the_output(tmp_path, style):
    data, result = tmp_path / "data.csv", tmp_path / "result.h5"
    rows = "".join(f"{x},{2 * x},{x * x % 7}\n" for x in range(20))
    data.write_text('"größe ""a""",twice,y\n' + rows, encoding="utf-8")
    flags = ("--target", "y", "--loss", "quantile", "--tau", 0.3, "-o", result)
    original = succeed("fit", data, *flags, *style, ranks=2).stdout
    assert "größe" in original
    assert succeed("show", result, *style, ranks=1 if style else 3).stdout == original


def test_show_refuses_what_it_cannot_read(tmp_path):
    result = tmp_path / "result.h5"
    fit(*ON_ENGEL, "-o", result)
    with h5py.File(result, "r+") as file:
        del file["redundant_columns"]
        file["redundant_columns"] = [1]
    assert "redundant column 1" in run("show", result).error()
    with h5py.File(result, "r+") as file:
        file.attrs["version"] = 2
    assert "version 2" in run("show", result).error()
    h5py.File(result, "w").close()
    assert "not a result" in run("show", result, ranks=2).error()
    assert "engel.csv" in run("show", ENGEL).error()


@pytest.mark.parametrize(
    ("output", "cause", "ranks"),
    [
        ("absent/result.h5", "No such file", 2),
        (".", "directory", 1),
        ("link.csv", "input file", 1),
        ("pipe", "not a regular file", 1),
    ],
)
def test_a_bad_output_path_is_refused_before_reading(tmp_path, output, cause, ranks):
    data = shutil.copy(ENGEL, tmp_path)
    (tmp_path / "link.csv").symlink_to(data)
    os.mkfifo(tmp_path / "pipe")
    result = run("fit", data, "--target", "foodexp", "-o", tmp_path / output, ranks=ranks)
    assert cause in result.error()
    assert "235 rows" not in result.stderr


def test_an_earlier_result_survives_a_failed_run(tmp_path):
    result = tmp_path / "result.h5"
    result.write_text("earlier")
    run("fit", ENGEL, "--target", "absent", "-o", result, ranks=2).error()
    assert result.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [result]


def test_a_full_disk_costs_neither_the_answer_nor_the_earlier_result(tmp_path):
    result = tmp_path / "result.h5"
    result.write_text("earlier")
    alone = run("fit", *ON_ENGEL, "--json", "-o", result, largest_file=4096)
    assert "result.h5 is unchanged" in alone.error(code=1)
    assert alone.answer()["status"] == "optimal"
    # Of 16 MB, only the second rank's half passes the limit.
    generate = ("generate", "lad", "--rows", 20_000, "--columns", 100, "-o", result)
    assert "result.h5 is unchanged" in run(*generate, ranks=2, largest_file=10**7).error(code=1)
    assert result.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [result]


def test_a_new_result_keeps_the_link_and_the_permissions_of_the_earlier(tmp_path):
    result, link = tmp_path / "result.h5", tmp_path / "latest.h5"
    result.touch(mode=0o600)
    link.symlink_to(result)
    fit(*ON_ENGEL, "-o", link)
    assert link.is_symlink()
    assert h5py.is_hdf5(result)
    assert result.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("command", ["fit", "convert"])
def test_a_forgotten_output_name_costs_no_shard(tmp_path, command):
    shards = [tmp_path / "part-1.csv", tmp_path / "part-2.csv"]
    for shard in shards:
        shard.write_bytes(ENGEL.read_bytes())
    assert "it exists" in run(command, "--target", "foodexp", "-o", *shards, ranks=2).error()
    assert shards[0].read_bytes() == ENGEL.read_bytes()


def test_a_result_replaces_no_other_hdf5_file(tmp_path):
    with h5py.File(tmp_path / "mine.h5", "w") as file:
        file["X"] = [[1.0]]
    message = run("fit", ENGEL, "--target", "foodexp", "-o", tmp_path / "mine.h5").error()
    assert "is not a result file" in message


def test_a_link_to_a_new_file_survives(tmp_path):
    (tmp_path / "link.h5").symlink_to("new.h5")
    succeed("fit", ENGEL, "--target", "foodexp", "-o", tmp_path / "link.h5")
    assert (tmp_path / "link.h5").is_symlink()
    assert h5py.is_hdf5(tmp_path / "new.h5")


def test_a_closed_pipe_does_not_cost_a_path(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    flags = ["--target", "foodexp", "--l1", "2,1", "-o", tmp_path / "path.h5"]
    assert "standard output" in run("fit", ENGEL, *flags, stdout=writing).error(1)
    os.close(writing)
    assert succeed("show", tmp_path / "path.h5", "--json").stdout.count("\n") == 2
