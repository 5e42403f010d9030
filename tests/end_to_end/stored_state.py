"""Edits a checkpoint into what another release might have written."""

from pathlib import Path

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray


def _mixed(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return bits


def member(path: Path, name: str) -> NDArray[np.float64]:
    with h5py.File(path) as file:
        return np.array(file["state"][name], dtype=np.float64)


def text_member(path: Path, name: str) -> str:
    return "".join(chr(int(code)) for code in member(path, name))


def set_member(path: Path, name: str, values: ArrayLike | None) -> None:
    """Replaces a member, with its checksum, or removes it."""
    with h5py.File(path, "r+") as file:
        del file["state"][name]
        if values is None:
            return
        numbers = np.array(list(values.encode()) if isinstance(values, str) else values, np.float64)
        places = np.arange(1, len(numbers) + 1, dtype=np.uint64)
        checksum = int(_mixed(numbers.view(np.uint64) ^ _mixed(places)).sum()) >> 12
        file["state"].create_dataset(name, data=numbers).attrs["checksum"] = checksum


def set_flags(path: Path, flags: dict[str, str]) -> None:
    """Claims other flags, so that a run with them meets the state of another plan."""
    with h5py.File(path, "r+") as file:
        identity = file["identity"]
        pairs = zip(identity["keys"].asstr(), identity["values"].asstr(), strict=True)
        values = [flags.get(key, value).encode() for key, value in pairs]
        del identity["values"]
        identity["values"] = np.array(values)
