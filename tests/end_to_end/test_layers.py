"""The check of the order of the layers, on small trees with and without a planted fault."""

import subprocess
import sys

import pytest

from program import ROOT, lacking

SOUND_TREE = {
    "kernels/spans.hpp": '#include <vector>\n#include "cleave/types.hpp"\n',
    "engine/engine.cpp": '#include "engine/setup.hpp"\n#include "methods/plan.hpp"\n',
    "models/regression/setup.cpp": '#include "models/general/rays.hpp"\n// The loss.\n',
    "models/regression/finish/finish.hpp": '#include "models/regression/view.hpp"\n',
}


def check_layers(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    command = [sys.executable, ROOT / ".ci/layers.py", folder]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_a_sound_tree_passes(tmp_path):
    result = check_layers(tmp_path, SOUND_TREE)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("name", "line", "facts"),
    [
        ("kernels/bad.cpp", '#include "engine/engine.hpp"', [":2:", "engine"]),
        ("linalg/back_ends/bad.hpp", '#include "state/archive.hpp"', [":2:", "state"]),
        ("engine/bad.cpp", '#include "models/general/rays.hpp"', [":2:", "models"]),
        ("engine/bad.hpp", "// Logistic fits need this.", [":2:", "Logistic"]),
        ("models/imaging/bad.cpp", '#include "models/regression/view.hpp"', [":2:", "regression"]),
        ("solver/bad.cpp", "", []),
    ],
)
def test_a_planted_fault_is_the_one_reported(tmp_path, name, line, facts):
    result = check_layers(tmp_path, SOUND_TREE | {name: f"// A sound line.\n{line}\n"})
    assert result.returncode == 1
    (message,) = result.stderr.replace(str(tmp_path), "").splitlines()
    assert not lacking(message, name, *facts)
