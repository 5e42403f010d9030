"""Checks that each folder of src includes only those below it, and the engine names no model."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. docs/architecture.md says what each holds.
LAYERS = [
    "parallel",
    "kernels",
    "operators",
    "functions",
    "linalg",
    "state",
    "problem",
    "methods",
    "engine",
    "models",
    "io",
    "cli",
]
MODEL_WORDS = re.compile(
    r"regress|consensus|imag(e|ing)|quantile|logistic|\bloss|intercept|hessian|pixel|shard",
    re.IGNORECASE,
)
INCLUDE = re.compile(r'#include "(\w+)/(\w+)')


def faults_in_line(parts: tuple[str, ...], line: str) -> Iterator[str]:
    """`parts` is the file's path below src."""
    layer = parts[0]
    if layer == "engine" and (word := MODEL_WORDS.search(line)):
        yield f"the engine names a model: '{word[0]}'"
    included = INCLUDE.match(line)
    if not included or included[1] == "cleave":
        return
    if included[1] not in LAYERS[: LAYERS.index(layer) + 1]:
        yield f"{layer} includes {included[1]}, which is not below it"
    elif layer == included[1] == "models" and included[2] not in (parts[1], "general"):
        yield f"the model {parts[1]} includes the model {included[2]}"


def faults_under(source: Path) -> Iterator[str]:
    for path in sorted(source.rglob("*.[ch]pp")):
        parts = path.relative_to(source).parts
        if parts[0] not in LAYERS:
            yield f"{path}: {parts[0]} has no place in the order of the layers"
            continue
        for number, line in enumerate(path.read_text().splitlines(), 1):
            for fault in faults_in_line(parts, line):
                yield f"{path}:{number}: {fault}"


if __name__ == "__main__":
    sys.exit("\n".join(faults_under(Path(sys.argv[1]))) or None)
