"""HDF5 as h5py, MATLAB and R lay it out. `convert` shows what was read."""

import h5py
import numpy as np
import pytest
from scipy import sparse

from program import run, succeed

X = np.array([[1, 0, 2], [0, 3, 0], [4, 5, 0], [0, 0, 6]], float)
Y = np.array([7.0, 8, 9, 10])
NAMES = ["age", "größe", "b"]


def from_h5py(file):
    file.update({"train/a": X.astype("f4"), "train/b": Y[:, None], "train/c": NAMES})
    return ["--matrix", "train/a", "--target", "/train/b", "--names", "train/c"]


def from_r(file):
    names = np.array([name.encode() for name in NAMES])
    file.create_dataset("X", data=X.T.astype("i4"), compression="gzip")
    file.update({"y": Y, "feature_names": names})
    return ["--transpose"]


def save_as_matlab(file, name, values, kind="double", **options):
    dataset = file.create_dataset(name, data=np.atleast_2d(values).T, **options)
    dataset.attrs["MATLAB_class"] = np.bytes_(kind)
    return dataset


def units(text):
    return np.frombuffer(text.encode("utf-16le"), "u2")


def from_matlab(file):
    save_as_matlab(file, "X", X)
    save_as_matlab(file, "y", Y[:, None])
    cells = [save_as_matlab(file, f"#refs#/{n}", units(n), "char").ref for n in NAMES]
    save_as_matlab(file, "feature_names", cells, "cell", dtype=h5py.ref_dtype)
    return []


def from_matlab_sparse(file):
    columns = sparse.csc_matrix(X)
    group = file.create_group("X")
    group.update(
        {
            "data": columns.data,
            "ir": columns.indices.astype("u8"),
            "jc": columns.indptr.astype("u8"),
        }
    )
    group.attrs.update({"MATLAB_class": np.bytes_("double"), "MATLAB_sparse": np.uint64(len(X))})
    save_as_matlab(file, "y", Y)
    save_as_matlab(file, "feature_names", [units(name.ljust(5)) for name in NAMES], "char")
    return []


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("write", [from_h5py, from_r, from_matlab, from_matlab_sparse])
def test_every_writer_gives_the_same_data(tmp_path, write, ranks):
    with h5py.File(tmp_path / "data", "w", userblock_size=512) as file:
        flags = write(file)
    succeed("convert", tmp_path / "data", *flags, "-o", tmp_path / "read.h5", ranks=ranks)
    with h5py.File(tmp_path / "read.h5") as file:
        assert np.array_equal(file["X"], X)
        assert np.array_equal(file["y"], Y)
        assert [name.decode() for name in file["feature_names"]] == NAMES


@pytest.mark.parametrize("ranks", [1, 3])
def test_labels_of_both_kinds_of_string_are_united(tmp_path, ranks):
    for name, labels in (("1", ["spam"] * 4), ("2", np.array([b"ham", b"spam", b"ham", b"ham"]))):
        with h5py.File(tmp_path / name, "w") as file:
            file.update({"X": X, "y": labels})
    succeed("convert", tmp_path / "1", tmp_path / "2", "-o", tmp_path / "read.h5", ranks=ranks)
    with h5py.File(tmp_path / "read.h5") as file:
        assert list(file["labels"]) == [b"ham", b"spam"]
        assert list(file["y"]) == [1, 1, 1, 1, 0, 1, 0, 0]


def test_a_transposed_matrix_names_its_flag(tmp_path):
    with h5py.File(tmp_path / "data", "w") as file:
        from_r(file)
    assert "--transpose" in run("fit", tmp_path / "data", ranks=3).error()
