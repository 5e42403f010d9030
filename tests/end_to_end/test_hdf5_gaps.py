"""HDF5 hands back fill values for entries that no file holds. None is fitted in silence."""

import os
import subprocess

import h5py
import numpy as np
import pytest

from program import MPI_ENVIRONMENT, PROGRAM, fit, run, succeed

RANDOM = np.random.default_rng(3)
X = RANDOM.normal(size=(24, 3))
Y = X @ [1, 2, 3] + RANDOM.normal(size=24)
UNLIMITED = h5py.h5s.UNLIMITED


def write(path, **datasets):
    with h5py.File(path, "w") as file:
        file.update(datasets)


def virtual(file, folder, name="X", values=X, parts=4, mapped=None, fillvalue=None):
    """Maps equal runs of rows to the files part0.h5, part1.h5, ..."""
    layout = h5py.VirtualLayout(values.shape, float)
    for k, rows in enumerate(np.array_split(np.arange(len(values)), parts)[:mapped]):
        write(folder / f"part{k}.h5", rows=values[rows])
        source = h5py.VirtualSource(f"part{k}.h5", "rows", values[rows].shape)
        layout[rows[0] : rows[-1] + 1] = source
    file.create_virtual_dataset(name, layout, fillvalue)


def growing(file, mappings):
    """X without a limit on its rows. A mapping is a file, a first row, a stride and a block."""
    creation = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    for name, first, stride, block in mappings:
        space = h5py.h5s.create_simple((0, 3), (UNLIMITED, 3))
        space.select_hyperslab((first, 0), (UNLIMITED, 1), (stride, 1), (block, 3))
        source = h5py.h5s.create_simple((block, 3), (UNLIMITED, 3))
        if "%b" not in name:
            source.select_hyperslab((0, 0), (1, 1), block=(UNLIMITED, 3))
        creation.set_virtual(space, name.encode(), b"rows", source)
    space = h5py.h5s.create_simple((0, 3), (UNLIMITED, 3))
    h5py.h5d.create(file.id, b"X", h5py.h5t.NATIVE_DOUBLE, space, dcpl=creation)


def numbered(file, folder):
    for k in range(4):
        write(folder / f"part{k}.h5", rows=X[6 * k : 6 * k + 6])
    growing(file, [("part%b.h5", 0, 6, 6)])


def interleaved(file, folder):
    for k in range(2):
        write(folder / f"part{k}.h5", rows=X[k::2])
    growing(file, [(f"part{k}.h5", k, 2, 1) for k in range(2)])


def in_same_file(file, folder):
    file["long"] = np.vstack([X, X])
    layout = h5py.VirtualLayout(X.shape, float)
    layout[:, :1] = h5py.VirtualSource(file["long"])[:24, :1]
    layout[:, 1:] = h5py.VirtualSource(file["long"])[24:, 1:]
    file.create_virtual_dataset("X", layout)


def nested(file, folder):
    with h5py.File(folder / "inner.h5", "w") as inner:
        virtual(inner, folder)
    layout = h5py.VirtualLayout(X.shape, float)
    layout[:] = h5py.VirtualSource("/moved/inner.h5", "X", X.shape)
    file.create_virtual_dataset("X", layout)


def external(file, folder):
    X.tofile(folder / "raw")
    file.create_dataset(
        "X", X.shape, float, external=[(str(folder / "raw"), 0, h5py.h5f.UNLIMITED)]
    )


def linked(file, folder):
    write(folder / "part1.h5", rows=X)
    file["X"] = h5py.ExternalLink("part1.h5", "rows")


def skipped_filter(file, folder):
    dataset = file.create_dataset("X", data=X, chunks=(6, 3), compression="gzip")
    dataset.id.write_direct_chunk((6, 0), X[6:12].tobytes(), filter_mask=1)


def data_file(folder, add_matrix, target=Y):
    with h5py.File(folder / "data.h5", "w") as file:
        file["y"] = target
        add_matrix(file, folder)
    return folder / "data.h5"


def one_message(*arguments, code):
    """What the program says when it is quiet, which must not depend on the ranks."""
    said = set()
    for ranks in (1, 2, 3):
        result = run(*arguments, "-q", ranks=ranks)
        assert result.code == code, result
        said.add("\n".join(x for x in result.stderr.splitlines() if x.startswith("cleave:")))
    assert len(said) == 1, said
    return said.pop()


@pytest.mark.parametrize("ranks", [1, 2, 3])
@pytest.mark.parametrize(
    "form", [virtual, numbered, interleaved, in_same_file, nested, external, linked, skipped_filter]
)
def test_whole_data_is_read_in_silence(tmp_path, optimum, form, ranks):
    result = succeed("fit", data_file(tmp_path, form), "--json", "-q", ranks=ranks)
    assert result.answer()["objective"] == pytest.approx(optimum(X, Y), rel=1e-9)
    assert not result.stderr


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_a_source_may_be_open_already(tmp_path, optimum, ranks):
    data = data_file(tmp_path, virtual)
    write(tmp_path / "part0.h5", rows=X[:6], X=X, y=Y)
    with h5py.File(tmp_path / "part1.h5", "r+"):
        answer = fit(tmp_path / "part0.h5", data, ranks=ranks)
    assert answer["objective"] == pytest.approx(2 * optimum(X, Y), rel=1e-9)


def unwritten(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("rows", (6, 3), float)


@pytest.mark.parametrize(
    ("form", "name", "damage"),
    [
        (virtual, "part1.h5", os.remove),
        (virtual, "part3.h5", lambda path: write(path, other=X)),
        (virtual, "part2.h5", lambda path: write(path, rows=X[:4])),
        (virtual, "part2.h5", lambda path: os.truncate(path, 1000)),
        (virtual, "part2.h5", unwritten),
        (numbered, "part2.h5", os.remove),
        (interleaved, "part0.h5", lambda path: write(path, rows=X[:9])),
        (nested, "part1.h5", os.remove),
        (external, "raw", os.remove),
        (external, "raw", lambda path: os.truncate(path, 500)),
        (linked, "part1.h5", os.remove),
    ],
)
def test_a_damaged_source_is_refused_by_name(tmp_path, form, name, damage):
    data = data_file(tmp_path, form)
    damage(tmp_path / name)
    message = one_message("fit", data, code=2)
    assert "data.h5: /X" in message
    assert name in message


def undefined_chunks(file, folder):
    creation = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    creation.set_chunk((6, 3))
    creation.set_fill_time(h5py.h5d.FILL_TIME_NEVER)
    h5py.h5d.create(
        file.id, b"X", h5py.h5t.NATIVE_DOUBLE, h5py.h5s.create_simple(X.shape), dcpl=creation
    )
    file["X"][:12] = X[:12]


def own_source(file, folder):
    layout = h5py.VirtualLayout(X.shape, float)
    layout[:] = h5py.VirtualSource(".", "X", X.shape)
    file.create_virtual_dataset("X", layout)


@pytest.mark.parametrize(
    ("form", "named"),
    [
        (lambda file, folder: virtual(file, folder, mapped=3), "[18, 0]"),
        (lambda file, _: file.create_dataset("X", X.shape, float), "/X"),
        (lambda file, _: file.create_dataset("X", X.shape, float, chunks=(6, 3)), "/X"),
        (undefined_chunks, "[12, 0]"),
        (own_source, "/X"),
        (lambda file, _: file.update(X=X, weights=h5py.SoftLink("/gone")), "/gone"),
        (lambda file, _: file.update(X=X, categories=h5py.SoftLink("/gone")), "/gone"),
        (
            lambda file, _: (file.update(X=X), file.create_dataset("feature_names", (3,), "S4")),
            "/feature_names",
        ),
    ],
)
def test_data_that_was_never_given_is_refused(tmp_path, form, named):
    assert named in one_message("fit", data_file(tmp_path, form), code=2)


@pytest.mark.parametrize("compression", [None, "gzip"])
def test_chunks_that_were_left_out_are_zeros_with_a_warning(tmp_path, optimum, compression):
    values = X.copy()
    values[8:12, 2] = values[20:] = 0

    def sparse_chunks(file, folder):
        dataset = file.create_dataset("X", X.shape, float, chunks=(4, 2), compression=compression)
        dataset[:8], dataset[8:12, :2], dataset[12:20] = X[:8], X[8:12, :2], X[12:20]

    data = data_file(tmp_path, sparse_chunks)
    assert "[8, 2]" in one_message("fit", data, code=0)
    assert fit(data, ranks=2)["objective"] == pytest.approx(optimum(values, Y), rel=1e-9)


@pytest.mark.parametrize("split", ["rows", "columns"])
@pytest.mark.parametrize(("fillvalue", "named"), [(-999, "[20]"), (None, "zero")])
def test_a_writer_that_stopped_early_is_noticed(tmp_path, fillvalue, named, split):
    def stopped(file, folder):
        file.create_dataset("X", X.shape, float, fillvalue=fillvalue)[:20] = X[:20]

    data = data_file(tmp_path, stopped, np.where(np.arange(24) < 20, Y, 0))
    assert named in one_message("fit", data, "--split", split, code=0)


@pytest.mark.parametrize(("limits", "code"), [("100:1000", 0), ("100:100", 2)])
def test_sources_beyond_the_limit_on_open_files_are_not_zeros(tmp_path, optimum, limits, code):
    values, target = np.tile(X, (6, 1)), np.tile(Y, 6)
    data = data_file(tmp_path, lambda file, folder: virtual(file, folder, "X", values, 144), target)
    command = ["prlimit", f"--nofile={limits}", PROGRAM, "fit", data, "-o", tmp_path / "fit.h5"]
    result = subprocess.run(
        command, env=os.environ | MPI_ENVIRONMENT, capture_output=True, text=True, check=False
    )
    assert result.returncode == code, result
    if code:
        assert "ulimit" in result.stderr
    else:
        with h5py.File(tmp_path / "fit.h5") as file:
            assert file.attrs["objective"] == pytest.approx(6 * optimum(X, Y), rel=1e-9)


@pytest.mark.parametrize("name", ["c", "blocks/x/A", "blocks/r/weight"])
def test_a_problem_with_a_missing_source_is_refused(tmp_path, optimum, name):
    datasets = {"c": Y, "blocks/x/A": X, "blocks/r/A": np.eye(24), "blocks/r/weight": np.ones(24)}
    with h5py.File(tmp_path / "problem.h5", "w") as file:
        file.attrs.update({"format": "cleave-problem", "version": 1})
        file.create_group("blocks/x").attrs.update({"function": "l1", "weight": 1.0})
        file.create_group("blocks/r").attrs["function"] = "l1"
        virtual(file, tmp_path, name, datasets.pop(name))
        file.update(datasets)
    answer = succeed("solve", tmp_path / "problem.h5", "--json", ranks=2).answer()
    assert answer["objective"] == pytest.approx(optimum(X, Y, l1=1, intercept=False), rel=1e-4)
    (tmp_path / "part2.h5").unlink()
    message = one_message("solve", tmp_path / "problem.h5", code=2)
    assert name in message
    assert "part2.h5" in message


def test_a_right_hand_side_that_was_never_written_is_zero_with_a_warning(tmp_path):
    with h5py.File(tmp_path / "problem.h5", "w") as file:
        file.attrs.update({"format": "cleave-problem", "version": 1})
        file.create_dataset("c", (3,), float)
        file["blocks/x/A"] = X.T
        file["blocks/x"].attrs["function"] = "l1"
    assert "/c" in one_message("solve", tmp_path / "problem.h5", code=0)


def test_an_image_with_a_missing_source_is_refused(tmp_path):
    if "denoise" not in run("image", "--help").stdout:
        pytest.skip("built without imaging")
    with h5py.File(tmp_path / "image.h5", "w") as file:
        virtual(file, tmp_path, "image", RANDOM.uniform(size=(12, 12)))
    line = ["image", "denoise", tmp_path / "image.h5", "--kappa", "5", "-o", tmp_path / "out.h5"]
    succeed(*line)
    (tmp_path / "part2.h5").unlink()
    assert "part2.h5" in one_message(*line, code=2)


def test_a_result_without_its_coefficients_is_refused(tmp_path):
    write(tmp_path / "data.h5", X=X, y=Y)
    fit(tmp_path / "data.h5", "-o", tmp_path / "fit.h5")
    with h5py.File(tmp_path / "fit.h5", "r+") as file:
        del file["coefficients"]
        file.create_dataset("coefficients", (3,), float)
    assert "/coefficients" in one_message(
        "predict", tmp_path / "fit.h5", tmp_path / "data.h5", code=2
    )
