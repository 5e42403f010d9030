"""Files of every released version open whole, and those of a later one are refused."""

import json
import shutil

import h5py
import pytest

from program import ROOT, lacking, run, succeed

# The outliers are 40 and 25 from the line.
# In the problem, x = (2, 3/4) and u = (2, 3/2), where each u - 1 is 1 over its entry of the matrix.
# Each side of the edge moves by 1 / (kappa width).
OPTIMA = {"fit": 65, "solve": 2.75 + 0.625, "image": 5 * (1 - (1 / 12 + 1 / 20) / 2)}
COMMANDS = {
    "fit": ["fit", "fit.csv", "--target", "y", "--polish", "off"],
    "solve": ["solve", "problem.h5"],
    "image": ["image", "denoise", "edge.pgm", "--kappa", 4],
}


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/end_to_end/version1", tmp_path / "version1"))


@pytest.fixture(params=COMMANDS)
def kind(request):
    if request.param == "image" and "  image " not in succeed("--help").stdout:
        pytest.skip("built without imaging")
    return request.param


def test_a_path_shows_all_its_fits_and_predicts():
    fits = [json.loads(line) for line in succeed("show", "fit.h5", "--json").stdout.splitlines()]
    assert [(fit["tau"], fit["rows"], fit["rows_dropped"]) for fit in fits] == [
        (0.4, 14, 1),
        (0.5, 14, 1),
    ]
    assert [fit["objective"] for fit in fits] == pytest.approx([0.4 * 40 + 0.6 * 25, 65 / 2])
    for fit in fits:
        assert fit["coefficients"] == pytest.approx({"x": 2, "site=b": 3})
    predictions = succeed("predict", "fit.h5", "fit.csv", ranks=2).stdout.split()
    assert list(map(float, predictions[1:4])) == pytest.approx([1, 6, 5])


def test_converted_data_keeps_its_names():
    answer = succeed("fit", "data.h5", "--target", "y", "--json", ranks=3).answer()
    assert answer["coefficients"] == pytest.approx({"x": 2, "site=b": 3})
    assert answer["rows_dropped"] == 1


@pytest.mark.parametrize("result", ["solve", "image"])
def test_a_result_shows(result):
    answer = succeed("show", f"{result}.h5", "--json").answer()
    assert answer["objective"] == pytest.approx(OPTIMA[result], rel=1e-5)


def test_a_result_is_a_warm_start(kind):
    command = [*COMMANDS[kind], "--warm-start", f"{kind}.h5", "--max-iter", 0, "--json"]
    assert run(*command).answer()["objective"] == pytest.approx(OPTIMA[kind], rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_checkpoint_resumes(kind, ranks):
    flags = ["--checkpoint", f"{kind}.checkpoint.h5", "--resume", "--json"]
    resumed = succeed(*COMMANDS[kind], *flags, ranks=ranks)
    assert "Resuming after iteration 12" in resumed.stderr
    assert resumed.answer()["objective"] == pytest.approx(OPTIMA[kind], rel=1e-5)


@pytest.mark.parametrize(
    ("name", "command", "ranks"),
    [
        ("data.h5", ["fit"], 1),
        ("fit.h5", ["show"], 1),
        ("problem.h5", ["solve"], 3),
        ("solve.checkpoint.h5", ["solve", "problem.h5", "--resume", "--checkpoint"], 2),
    ],
)
def test_a_later_version_is_refused_and_left_alone(tmp_path, name, command, ranks):
    path = tmp_path / "version1" / name
    with h5py.File(path, "r+") as file:
        file.attrs["version"] = 99
    content = path.read_bytes()
    message = run(*command, name, ranks=ranks).error()
    assert f"{name} is a" in message
    assert not lacking(message, "version 99", "up to")
    assert "damaged" not in message
    assert path.read_bytes() == content
