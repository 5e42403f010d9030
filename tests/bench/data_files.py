"""Data sets in HDF5, and a generated one that resembles text."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy import sparse

from harness import DATA, Vector


def read_hdf5(path: Path) -> tuple[Any, Vector]:
    """The matrix, dense or in compressed rows, and the target."""
    with h5py.File(path) as file:
        x = file["X"]
        if isinstance(x, h5py.Dataset):
            return x[:], file["y"][:]
        parts = (x["data"][:], x["indices"][:], x["indptr"][:])
        return sparse.csr_matrix(parts, tuple(x.attrs["shape"])), file["y"][:]


def text_like(documents: int, words: int, length: int) -> Path:
    """Rows of tf-idf weights with norm 1. Words follow Zipf's law, and half of a document's come
    from the ranking of one of 20 topics. The labels 1 and -1 depend on 1,000 of the words."""
    path = DATA / f"text_{documents}_{words}_{length}.h5"
    if path.exists():
        return path
    random = np.random.default_rng(0)
    chances = 1 / np.arange(10, words + 10)
    drawn = random.choice(words, (documents, length), p=chances / chances.sum())
    rankings = np.array([random.permutation(words) for _ in range(20)])
    topics = random.integers(20, size=(documents, 1))
    drawn[:, ::2] = rankings[topics, drawn[:, ::2]]
    starts = np.arange(0, drawn.size + 1, length)
    x = sparse.csr_matrix((np.ones(drawn.size), drawn.ravel(), starts), (documents, words))
    x.sum_duplicates()
    x.data = (1 + np.log(x.data)) * np.log(documents / np.bincount(x.indices)[x.indices])
    x.data /= np.repeat(np.sqrt(np.add.reduceat(x.data**2, x.indptr[:-1])), np.diff(x.indptr))

    truth = np.zeros(words)
    truth[random.choice(drawn.ravel(), 1000)] = random.normal(size=1000)
    scores = x @ truth
    labels = np.sign(5 * (scores - scores.mean()) / scores.std() + random.logistic(size=documents))
    DATA.mkdir(parents=True, exist_ok=True)
    with h5py.File(path, "w") as file:
        file.update({"y": labels, "X/data": x.data, "X/indices": x.indices, "X/indptr": x.indptr})
        file["X"].attrs.update({"shape": x.shape, "encoding-type": "csr_matrix"})
    return path
