"""Untidy tables give the fit of the clean one, and a fit of one program's file serves another's."""

import h5py
import numpy as np
import pytest

from program import fit, succeed

RANKS = pytest.mark.parametrize("ranks", [1, 2, 3])
RANDOM = np.random.default_rng(7)
DOSE = RANDOM.uniform(0, 10, 40).round(2)
FLAG = RANDOM.integers(0, 2, 40)
Y = (3 + 2 * DOSE + 5 * FLAG + RANDOM.normal(size=40)).round(2)
X = np.column_stack([DOSE, FLAG])


def table(false=("0",), true=("1",), header="dose,b,y", lead=lambda i: "", tail=""):
    words = [(true if b else false)[i % len(true)] for i, b in enumerate(FLAG)]
    rows = [f"{lead(i)}{DOSE[i]},{words[i]},{Y[i]}\n" for i in range(40)]
    return f"{header}\n{''.join(rows)}{tail}"


def labels_first():
    rows = [
        f"{'# 1' if b else 'plain'},{dose},{y}\n" for dose, b, y in zip(DOSE, FLAG, Y, strict=True)
    ]
    return "b,dose,y\n" + "".join(rows)


# The text, the flags that give the clean fit, and what a run without them must name.
TABLES = {
    "mark": (table(tail="-999.0,1,4\n2,0,-9.99e2\n"), ["--na", "-999"], None),
    "dot": (table(["a"], ["b"], tail="1,.,90\n2,.,4\n"), ["--na", "."], "line 42"),
    "label": (labels_first(), [], None),
    "totals": (table(tail=f"{DOSE.sum():.1f},{FLAG.sum()},{Y.sum():.1f}\n"), [], "line 42"),
    "years": (table(header="1990,2000,2010"), [], "line 1"),
    "pandas": (table(header=",Unnamed: 0,dose,b,y", lead=lambda i: f"{i},{i},"), [], None),
    "r": (table(header=",X,dose,b,y", lead=lambda i: f"{i},{i},"), ["--drop", "X"], "'X'"),
    "codes": (table(["01001"], ["02134"]), ["--categorical", "b"], "--categorical"),
    "booleans": (table(["False", "FALSE", "false"], ["TRUE", "true", "True"]), [], None),
}


@RANKS
@pytest.mark.parametrize("kind", TABLES)
def test_an_untidy_table_gives_the_clean_fit(tmp_path, optimum, kind, ranks):
    text, flags, named = TABLES[kind]
    (tmp_path / "data").write_text(text)
    line = ["fit", tmp_path / "data", "--target", "3" if kind == "years" else "y", "--json", "-q"]
    result = succeed(*line, *flags, ranks=ranks)
    assert result.answer()["objective"] == pytest.approx(optimum(X, Y), rel=1e-9)
    if named:
        assert named in (succeed(*line, ranks=ranks) if flags else result).stderr


def predictions(result, data, ranks):
    return np.array(succeed("predict", result, data, ranks=ranks).stdout.split()[1:], float)


def least_squares(tmp_path, text):
    (tmp_path / "first").write_text(text)
    fit(
        tmp_path / "first",
        "--target",
        "y",
        "--loss",
        "squared",
        "--tol",
        "1e-12",
        "-o",
        tmp_path / "fit.h5",
    )
    design = np.column_stack([np.ones(40), X])
    return design @ np.linalg.lstsq(design, Y, rcond=None)[0]


@RANKS
@pytest.mark.parametrize(
    ("fitted", "given"),
    [("False True", "false true"), ("f t", "FALSE TRUE"), ("No Yes", "0 1"), ("0 1", "False True")],
)
def test_a_fit_predicts_other_spellings(tmp_path, fitted, given, ranks):
    expected = least_squares(tmp_path, table(*([word] for word in fitted.split())))
    (tmp_path / "other").write_text(table(*([word] for word in given.split())))
    assert predictions(tmp_path / "fit.h5", tmp_path / "other", ranks) == pytest.approx(expected)
    if given != "0 1":
        succeed("convert", tmp_path / "other", "--target", "y", "-o", tmp_path / "other.h5")
        found = predictions(tmp_path / "fit.h5", tmp_path / "other.h5", ranks)
        assert found == pytest.approx(expected)


@RANKS
def test_a_warm_start_matches_other_spellings(tmp_path, ranks):
    (tmp_path / "first").write_text(table(["False"], ["True"]))
    (tmp_path / "other").write_text(table(["FALSE"], ["TRUE"]))
    flags = [
        "--target",
        "y",
        "--loss",
        "huber",
        "--delta",
        "1",
        "--polish",
        "off",
        "--method",
        "halpern",
    ]
    fit(tmp_path / "first", *flags, "--tol", "1e-10", "-o", tmp_path / "fit.h5")
    same, other = (
        fit(tmp_path / name, *flags, "--warm-start", tmp_path / "fit.h5", ranks=ranks)
        for name in ("first", "other")
    )
    assert other["iterations"] == same["iterations"]
    assert other["coefficients"]["b=TRUE"] == same["coefficients"]["b=True"]


@RANKS
def test_files_that_hold_a_level_for_each_spelling_still_serve(tmp_path, ranks):
    """Release 1.0 wrote such results and converted data."""
    levels = ["FALSE", "False", "TRUE", "True"]
    names = ["dose", *(f"b={level}" for level in levels[1:])]
    least_squares(tmp_path, table(["False"], ["True"]))
    with h5py.File(tmp_path / "fit.h5", "r+") as file:
        for name, values in (
            ("coefficients", [2.0, 10, 20, 30]),
            ("feature_names", names),
            ("categories/0", levels),
        ):
            del file[name]
            file[name] = values
        file["categories/0"].attrs["column"] = "b"
        file.attrs["intercept"] = 1.0
    (tmp_path / "new").write_text("dose,b\n1,FALSE\n1,False\n1,TRUE\n1,True\n1,true\n1,false\n")
    assert list(predictions(tmp_path / "fit.h5", tmp_path / "new", ranks)) == [3, 13, 23, 33, 23, 3]

    expected = least_squares(tmp_path, table(["false"], ["true"]))
    codes = 2 * FLAG + np.arange(40) % 2
    with h5py.File(tmp_path / "old.h5", "w") as file:
        file["X"] = np.column_stack([DOSE, np.eye(4)[codes, 1:]])
        file.update({"y": Y, "feature_names": names, "categories/0": levels})
        file["categories/0"].attrs["column"] = "b"
    assert predictions(tmp_path / "fit.h5", tmp_path / "old.h5", ranks) == pytest.approx(expected)
    assert "convert" in succeed("fit", tmp_path / "old.h5", "-q", ranks=ranks).stderr
