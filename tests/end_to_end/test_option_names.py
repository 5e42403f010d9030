"""The library's messages name options as C++ sets them, and the command's name its flags."""

import re

import pytest

from program import ROOT, lacking, run

STRING = r'"(?:[^"\\\n]|\\.)*"'
# Its keys are part of the checkpoint's format, and no message shows them.
STORED_KEYS = ROOT / "src/io/checkpoint/identity.cpp"
LIBRARY = {
    path: path.read_text()
    for folder in ("src", "include")
    for path in (ROOT / folder).rglob("*.[ch]pp")
    if ROOT / "src/cli" not in path.parents
}


def strings(code):
    tokens = re.findall(rf"//.*|'(?:[^'\\\n]|\\.)'|{STRING}", code)
    return [token for token in tokens if token.startswith('"')]


def test_no_string_of_the_library_names_a_flag():
    assert any("--tol" in text for text in strings(LIBRARY[STORED_KEYS]))
    named = [
        f"{path.relative_to(ROOT)}: {text}"
        for path, code in LIBRARY.items()
        for text in strings(code)
        if path != STORED_KEYS and re.search(r"--[a-z]", text)
    ]
    assert named == []


def test_the_command_has_a_flag_for_each_option_that_is_named():
    named = set(re.findall(rf"option_(?:name|with_list)\(\s*({STRING})", "".join(LIBRARY.values())))
    assert '"DataFiles::drop"' in named
    assert named - set(strings((ROOT / "src/cli/flag_names.cpp").read_text())) == set()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_column_and_a_file_named_like_options_keep_their_names(tmp_path, ranks):
    path = tmp_path / "DataFiles::drop"
    path.write_text("DataFiles::weights,y\n1,2\n3,4\n")
    message = run("fit", path, ranks=ranks).error()
    assert not lacking(message, path, "'DataFiles::weights'", "--target")
