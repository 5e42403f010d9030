"""Factors from the table to the report, the result file, predictions and plots.

The target is exactly 2 x plus an effect of the unit and one of the year, so every loss finds them.
"""

import json

import h5py
import numpy as np
import pandas as pd
import pytest

from program import fit, lacking, run, succeed
from test_plot import words_in_plot

YEARS = 4
MODEL = ["--target", "y", "--absorb", "unit,year", "--loss", "squared", "--tol", 1e-10]


def write_panel(path, units, seed=0, first_unit=0):
    """In random order."""
    random = np.random.default_rng(seed)
    unit, year = np.divmod(random.permutation(units * YEARS), YEARS)
    unit += first_unit
    x = random.integers(-9, 10, len(unit))
    table = pd.DataFrame({"unit": unit, "x": x, "year": 2000 + year})
    table["y"] = 2 * x + unit % 7 + 3 * year
    table.to_csv(path, index=False)
    return table


def assert_is_exact(answer, units):
    expected = {f"unit={k}": k % 7 for k in range(1, units)} | {"x": 2}
    expected |= {f"year={2000 + k}": 3 * k for k in range(1, YEARS)}
    assert answer["coefficients"] == pytest.approx(expected, abs=1e-4)
    assert (answer["absorbed"], answer["split"]) == (["unit", "year"], "rows")


def predictions(*arguments, ranks=1):
    return np.array(succeed("predict", *arguments, ranks=ranks).stdout.split()[1:], dtype=float)


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_absorbed_effects_are_stored_but_not_listed(tmp_path, ranks):
    write_panel(tmp_path / "panel.csv", 30)
    result = tmp_path / "fit.h5"
    text = succeed("fit", tmp_path / "panel.csv", *MODEL, "-o", result, ranks=ranks).stdout
    (line,) = (line for line in text.splitlines() if line.startswith("absorbed"))
    assert not lacking(line, "unit", 30, "year", YEARS)
    assert lacking(text, "\nx ", "unit=", "year=") == ["unit=", "year="]
    assert succeed("show", result).stdout == text
    assert_is_exact(succeed("show", result, "--json").answer(), 30)
    new = write_panel(tmp_path / "new.csv", 9, seed=1, first_unit=11)
    found = predictions(result, tmp_path / "new.csv", ranks=ranks)
    assert found == pytest.approx(new["y"].to_numpy(), abs=1e-4)


def test_a_converted_table_absorbs_its_stored_factors(tmp_path):
    write_panel(tmp_path / "panel.csv", 30)
    stored = tmp_path / "panel.h5"
    succeed("convert", tmp_path / "panel.csv", *MODEL[:4], "-o", stored, ranks=2)
    assert_is_exact(fit(stored, *MODEL, ranks=3), 30)
    assert not lacking(run("fit", stored, "--absorb", "x", ranks=2).error(), "--absorb", "'x'")


def test_a_path_names_every_fit_and_its_plot_leaves_the_effects_out(tmp_path):
    write_panel(tmp_path / "panel.csv", 30)
    result = tmp_path / "path.h5"
    path = succeed("fit", tmp_path / "panel.csv", *MODEL, "--l1", "1,0", "--json", "-o", result)
    assert succeed("show", result, "--json").stdout == path.stdout
    assert_is_exact(json.loads(path.stdout.splitlines()[1]), 30)
    words = words_in_plot(tmp_path, result, "--show", "path", "--show", "coefficients")
    assert "x" in words
    assert not [word for word in words if word.startswith(("unit=", "year="))]


def test_a_checkpoint_remembers_what_was_absorbed(tmp_path):
    write_panel(tmp_path / "panel.csv", 30)
    command = ["fit", tmp_path / "panel.csv", "--target", "y", "--categorical", "unit"]
    command += ["--checkpoint", tmp_path / "state.h5", "--resume", "--max-iter", 1]
    assert run(*command).code == 3
    assert not lacking(run(*command, "--absorb", "unit").error(), "--absorb", "unit")


def test_many_levels_are_matched_by_name(tmp_path):
    """The effects are written into the result, so that only reading and matching are at work."""
    units = 20_000
    write_panel(tmp_path / "panel.csv", units)
    result = tmp_path / "fit.h5"
    run("fit", tmp_path / "panel.csv", *MODEL, "--max-iter", 0, "-o", result, ranks=2)
    with h5py.File(result, "r+") as file:
        names = [name.decode().partition("=") for name in file["feature_names"][:]]
        effect = {"x": lambda _: 2, "unit": lambda k: int(k) % 7, "year": lambda k: int(k) % 4 * 3}
        file["coefficients"][:] = [effect[column](level) for column, _, level in names]
        file.attrs.modify("intercept", 0.0)
    # Without the first level, the rows' indicators mean something else.
    new = write_panel(tmp_path / "new.csv", units - 3, seed=1, first_unit=3)
    succeed("convert", tmp_path / "new.csv", *MODEL[:4], "-o", tmp_path / "new.h5")
    for name in ("new.csv", "new.h5"):
        assert np.array_equal(predictions(result, tmp_path / name, ranks=3), new["y"])
    start = ["--warm-start", result, "--max-iter", 0, "--json"]
    assert run("fit", tmp_path / "new.h5", *MODEL, *start, ranks=2).answer()["objective"] < 1e-6


def test_a_dry_run_counts_levels_but_no_traffic_for_the_largest_factor(tmp_path):
    plans = []
    for units in (2_000, 20_000):
        write_panel(tmp_path / "panel.csv", units)
        plan = succeed("fit", tmp_path / "panel.csv", *MODEL, "--dry-run", "--json", ranks=2)
        plans.append(plan.answer())
        assert plans[-1]["columns"] == pytest.approx(units + YEARS - 1, rel=0.03)
    assert plans[0]["collectives_per_iteration"] == plans[1]["collectives_per_iteration"]
    growth = plans[1]["bytes_per_rank"]["peak"] - plans[0]["bytes_per_rank"]["peak"]
    assert 150 < growth / (18_000 * YEARS / 2) < 300


def test_over_a_million_words_are_counted_before_they_are_stored(tmp_path):
    words = 1_100_000
    rows = "".join(f"u{k},1\n" for k in range(words))
    command = ["convert", tmp_path / "table.csv", "--target", "y", "-o", tmp_path / "table.h5"]
    (tmp_path / "table.csv").write_text("unit,y\n" + rows)
    assert not lacking(run(*command).error(), "'unit'", words, "--drop", "--absorb")
    (tmp_path / "table.csv").write_text("unit,y\n" + 2 * rows)
    succeed(*command)
    with h5py.File(tmp_path / "table.h5") as file:
        assert (len(file["y"]), len(file["feature_names"])) == (2 * words, words - 1)
