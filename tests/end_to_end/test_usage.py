"""Help, bad usage and bad input: one message, and the right exit code."""

import os
import re
from pathlib import Path

import pytest

from program import ENGEL, run, succeed

FIT_ENGEL = ("fit", ENGEL, "--target", "foodexp")


@pytest.mark.parametrize("command", [(), ("fit",), ("show",), ("generate",), ("generate", "lad")])
def test_help_has_examples(command):
    text = succeed(*command, "--help").stdout
    assert f"Usage: {' '.join(('cleave', *command))}" in text
    assert "Example" in text


@pytest.mark.parametrize("ranks", [1, 3])
def test_version_is_printed_once(ranks):
    assert re.fullmatch(r"cleave \d+\.\d+\.\d+\n", succeed("--version", ranks=ranks).stdout)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "needs one of: fit, predict, solve, "),
        (("fti", ENGEL), "'fti'"),
        (("fit",), "DATA"),
        (("fit", "absent.csv"), "absent.csv"),
        (("fit", ENGEL, "--target", "food"), "food"),
        ((*FIT_ENGEL, "--loss", "cubic"), "lad|quantile"),
        ((*FIT_ENGEL, "--tau", "0.9"), "--loss quantile"),
        ((*FIT_ENGEL, "--loss", "quantile", "--tau", "1"), "tau"),
        ((*FIT_ENGEL, "--loss", "quantile", "--tau", "0"), "tau"),
        ((*FIT_ENGEL, "--l2", "-1"), "l2"),
        ((*FIT_ENGEL, "--skip", "-1"), "must not be negative"),
        ((*FIT_ENGEL, "--transpose"), "does not apply to CSV"),
        ((*FIT_ENGEL, "--l1", "-1"), "l1"),
        ((*FIT_ENGEL, "--l1", ""), "--l1"),
        ((*FIT_ENGEL, "--tol", "nan"), "tol"),
        ((*FIT_ENGEL, "--max-iter", "many"), "--max-iter"),
    ],
)
def test_bad_usage_names_its_cause(arguments, cause):
    result = run(*arguments)
    assert cause in result.error()
    assert result.stdout == ""


def test_bad_usage_is_reported_once_by_many_ranks():
    assert "--tolerance" in run(*FIT_ENGEL, "--tolerance", "1", ranks=3).error()


@pytest.mark.parametrize("ranks", [2, 3])
def test_bad_input_that_only_the_last_rank_reads(tmp_path, ranks):
    data = tmp_path / "ragged.csv"
    data.write_text("x,y\n" + "1,2\n" * 2000 + "1,2,3\n")
    message = run("fit", data, "--target", "y", ranks=ranks).error()
    assert "ragged.csv" in message
    assert "2002" in message


@pytest.mark.parametrize("arguments", [("--help",), FIT_ENGEL])
def test_a_failed_write_to_standard_output_is_an_error(arguments):
    with Path("/dev/full").open("w") as full:
        assert "standard output" in run(*arguments, stdout=full).error(code=1)


def test_lone_runs_share_no_folder(tmp_path, monkeypatch):
    """Open MPI's usual one is blocked here, as it is for a moment when another run removes it."""
    monkeypatch.delenv("OMPI_MCA_orte_top_session_dir", raising=False)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    usual = tmp_path / f"ompi.{os.uname().nodename.partition('.')[0]}.{os.geteuid()}"
    usual.touch()
    assert run("fit", ENGEL, "--target", "foodexp").code == 0
    assert list(tmp_path.iterdir()) == [usual]
