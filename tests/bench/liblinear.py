"""Calls the library behind liblinear-train, so that its solve is timed without its text reader."""

import ctypes
import time
from collections.abc import Callable
from ctypes import POINTER, Structure, c_double, c_int, c_void_p
from typing import Any

import numpy as np
from scipy import sparse

from harness import Vector

# The solvers that liblinear-train selects with -s.
PRIMAL_L2_LOGISTIC = 0
L1_LOGISTIC = 6
DUAL_L2_LOGISTIC = 7

LAYOUT_VERSION = 230  # Of the structures below.


class Problem(Structure):
    _fields_ = (
        ("rows", c_int),
        ("columns", c_int),
        ("y", c_void_p),
        ("x", c_void_p),
        ("bias", c_double),
    )


class Parameter(Structure):
    _fields_ = (
        ("solver", c_int),
        ("eps", c_double),
        ("c", c_double),
        ("weight_count", c_int),
        ("weight_labels", c_void_p),
        ("weights", c_void_p),
        ("p", c_double),
        ("start", c_void_p),
    )


class Model(Structure):
    _fields_ = (
        ("parameter", Parameter),
        ("classes", c_int),
        ("features", c_int),
        ("w", POINTER(c_double)),
        ("labels", POINTER(c_int)),
    )


def trainer(b: Any, labels: Vector, penalty: float) -> Callable[[int, float], tuple[float, Vector]]:
    """A function from a solver and a tolerance to the seconds and the coefficients."""
    library = ctypes.CDLL("liblinear.so.4")
    if c_int.in_dll(library, "liblinear_version").value != LAYOUT_VERSION:
        raise RuntimeError("the benchmark knows the structures of LIBLINEAR 2.30 alone")
    library.train.restype = POINTER(Model)
    silence = ctypes.CFUNCTYPE(None, c_void_p)(lambda _: None)

    # Each row is a run of (index from 1, value), which ends with the index -1.
    x = sparse.csr_matrix(b)
    rows, columns = x.shape
    nodes = np.empty(x.nnz + rows, np.dtype([("index", "i4"), ("value", "f8")], align=True))
    nodes["index"] = np.insert(x.indices + 1, x.indptr[1:], -1)
    nodes["value"] = np.insert(x.data, x.indptr[1:], 0)
    starts = (x.indptr[:-1] + np.arange(rows)) * nodes.itemsize

    def train(solver: int, eps: float) -> tuple[float, Vector]:
        library.set_print_string_function(silence)
        pointers = starts + nodes.ctypes.data
        problem = Problem(rows, columns, labels.ctypes.data, pointers.ctypes.data, -1)
        parameter = Parameter(solver, eps, 1 / penalty)
        start = time.perf_counter()
        model = library.train(ctypes.byref(problem), ctypes.byref(parameter)).contents
        seconds = time.perf_counter() - start
        return seconds, model.labels[0] * np.ctypeslib.as_array(model.w, (columns,))

    return train
