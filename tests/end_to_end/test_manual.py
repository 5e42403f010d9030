"""The manual's links lead somewhere, and its Python does what it says."""

import re
import subprocess
import sys

import pytest

from manual import snippets
from program import ROOT, fit, succeed

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True, timeout=60)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_files_of_the_snippets_are_solved_and_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_data, write_problem, read_result = snippets("formats.md", "python")
    python(write_data + write_problem)
    assert fit("data.h5", "-o", "result.h5")["coefficients"] == pytest.approx({"age": 2, "bmi": 3})
    assert "'bmi': " in python(read_result)
    answer = succeed("solve", "problem.h5", "--json").answer()
    assert answer["objective"] == pytest.approx(3, rel=1e-4)
