"""Predictions from fits whose coefficients are known by algebra."""

import csv
import io

import h5py
import pytest

from program import run, succeed


def lines(result):
    return list(csv.reader(io.StringIO(result.stdout)))


def numbers(result):
    return [float(cell) for (cell,) in lines(result)[1:]]


@pytest.fixture(scope="module")
def prices(tmp_path_factory):
    """price = 1 + 2 size + 10 [town = b] + 100 [town = c]"""
    folder = tmp_path_factory.mktemp("prices")
    rows = "".join(
        f"{size},{town},{1 + 2 * size + extra}\n"
        for size in (1, 2, 4)
        for town, extra in (("a", 0), ("b", 10), ("c", 100))
    )
    (folder / "data.csv").write_text("size,town,price\n" + rows)
    succeed("fit", folder / "data.csv", "--target", "price", "-o", folder / "result.h5")
    return folder / "result.h5"


@pytest.fixture(scope="module")
def plane(tmp_path_factory):
    """Two fits: y = 0 under a large penalty, then y = x1 + 2 x2 + 3 x3."""
    folder = tmp_path_factory.mktemp("plane")
    (folder / "data").write_text("1 1:1\n2 2:1\n3 3:1\n")
    flags = ["--loss", "squared", "--no-intercept", "--l1", "9,0"]
    succeed("fit", folder / "data", *flags, "-o", folder / "result.h5")
    return folder / "result.h5"


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_rows_keep_their_order_and_columns_match_by_name(tmp_path, prices, ranks):
    (tmp_path / "1.csv").write_text("id,town,size\nx,c,0\ny,c,NA\nz,b,5\n")
    (tmp_path / "2.csv").write_text("size,price,town\n" + "".join(f"{k},?,a\n" for k in range(50)))
    output = tmp_path / "predictions.csv"
    succeed("predict", prices, tmp_path / "1.csv", tmp_path / "2.csv", "-o", output, ranks=ranks)
    printed = succeed("predict", prices, tmp_path / "1.csv", tmp_path / "2.csv", ranks=ranks)

    header, first, missing, *rest = printed.stdout.split()
    assert (header, missing) == ("prediction", "NA")
    assert [float(cell) for cell in (first, *rest)] == pytest.approx([101, 21, *range(1, 101, 2)])
    assert "1 of 53 rows" in printed.stderr
    assert output.read_text() == printed.stdout


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("size,twon\n1,a\n", ["no column 'town'", "twon"]),
        ("size,town\n1,a\n2,b\n3,d\n", ["4", "'town'", "level 'd'"]),
        ("size,town\n1,a\nbig,b\n", ["3", "'size'", "'big'"]),
    ],
)
def test_bad_rows_get_one_message_and_no_file(tmp_path, prices, ranks, text, words):
    (tmp_path / "new.csv").write_text(text)
    message = run(
        "predict", prices, tmp_path / "new.csv", "-o", tmp_path / "out", ranks=ranks
    ).error()
    assert all(word in message.partition("new.csv")[2] for word in words), message
    assert not (tmp_path / "out").exists()


def test_labels_stay_text_and_come_with_probabilities(tmp_path):
    data, result = tmp_path / "data.csv", tmp_path / "result.h5"
    lesser, greater = '"=SUM(1,2)"', '"say ""hi"""'
    rows = [(0, lesser)] * 3 + [(0, greater), (1, lesser)] + [(1, greater)] * 4
    data.write_text("x,y\n" + "".join(f"{x},{label}\n" for x, label in rows))
    succeed("fit", data, "--target", "y", "--loss", "logistic", "-o", result)

    header, first, *_, last = lines(succeed("predict", result, data, ranks=2))

    assert header == ["prediction", "probability"]
    assert (first[0], float(first[1])) == ("'=SUM(1,2)", pytest.approx(1 / 4))
    assert (last[0], float(last[1])) == ('say "hi"', pytest.approx(4 / 5))


def test_libsvm_rows_may_lack_features_or_have_new_ones(tmp_path, plane):
    (tmp_path / "short").write_text("0 2:1\n0 1:5\n")
    (tmp_path / "long").write_text("0 0:4 3:1 7:1\n")
    assert numbers(succeed("predict", plane, tmp_path / "short", ranks=3)) == pytest.approx([2, 5])
    longer = succeed("predict", plane, tmp_path / "long")
    assert numbers(longer) == pytest.approx([3])
    assert "ignored" in longer.stderr


def test_matrices_need_no_target_but_every_column(tmp_path, plane):
    for name, matrix in (("right", [[1, 1, 1]]), ("narrow", [[1, 1]]), ("wide", [[1, 1, 1, 1]])):
        with h5py.File(tmp_path / name, "w") as file:
            file["X"] = matrix
    (tmp_path / "x.mtx").write_text("%%MatrixMarket matrix array real general\n1 3\n1\n0\n2\n")
    assert numbers(succeed("predict", plane, tmp_path / "right")) == pytest.approx([6])
    assert numbers(succeed("predict", plane, tmp_path / "x.mtx", ranks=2)) == pytest.approx([7])
    assert numbers(succeed("predict", plane, tmp_path / "right", "--fit", 1)) == [0]
    assert "holds 2 fits" in run("predict", plane, tmp_path / "right", "--fit", 3).error()
    assert "no column '3'" in run("predict", plane, tmp_path / "narrow").error()
    assert "has 4 columns" in run("predict", plane, tmp_path / "wide").error()


def test_a_row_of_empty_cells_keeps_its_place(tmp_path, prices):
    (tmp_path / "new.csv").write_text("size,town\n1,a\n,\n\n2,a\n")
    _, first, empty, last = succeed("predict", prices, tmp_path / "new.csv").stdout.split()
    assert (float(first), empty, float(last)) == (pytest.approx(3), "NA", pytest.approx(5))
