"""Pictures that Pillow writes are read as it reads them, and the other way round."""

import struct

import h5py
import numpy as np
import pytest
from PIL import Image

from program import lacking, run

RANDOM = np.random.default_rng(0)
GREY = RANDOM.integers(256, size=(37, 23), dtype=np.uint8)
DEEP = RANDOM.integers(65536, size=(37, 23), dtype=np.uint16)
COLOUR = RANDOM.integers(256, size=(37, 23, 3), dtype=np.uint8)
PALETTE = Image.fromarray(COLOUR).quantize(16)


def copy(source, destination, ranks=1):
    """With no iteration, the answer is the data."""
    result = run("image", "denoise", source, "--max-iter", 0, "-o", destination, ranks=ranks)
    assert result.code == 3, result


def values_of(path, ranks=1):
    copy(path, path.with_suffix(".h5"), ranks)
    with h5py.File(path.with_suffix(".h5")) as file:
        return file["image"][:]


@pytest.mark.parametrize(
    ("name", "pixels", "ranks"),
    [
        ("grey.png", GREY, 1),
        ("deep.png", DEEP, 2),
        ("colour.png", COLOUR, 3),
        ("grey.pgm", GREY, 2),
        ("colour.ppm", COLOUR, 1),
        ("grey.tif", GREY, 1),
        ("deep.tif", DEEP, 3),
        ("colour.TIFF", COLOUR, 1),
    ],
)
def test_a_picture_keeps_every_bit(tmp_path, name, pixels, ranks):
    Image.fromarray(pixels).save(tmp_path / name)
    copy(tmp_path / name, tmp_path / f"copy-{name}", ranks)
    assert np.array_equal(np.array(Image.open(tmp_path / f"copy-{name}")), pixels)


@pytest.mark.parametrize(
    ("name", "picture", "options", "expected"),
    [
        ("alpha.png", Image.fromarray(np.dstack([COLOUR, GREY])), {}, COLOUR / 255),
        ("palette.png", PALETTE, {}, np.array(PALETTE.convert("RGB")) / 255),
        ("bits.png", Image.fromarray(GREY > 99), {}, GREY > 99),
        ("bits.tif", Image.fromarray(GREY > 99), {}, GREY > 99),
        ("deep.tif", Image.fromarray(DEEP), {"compression": "tiff_lzw"}, DEEP / 65535),
        ("float.tif", Image.fromarray(np.float32(GREY)), {}, GREY),
    ],
)
def test_other_forms_give_their_values(tmp_path, name, picture, options, expected):
    picture.save(tmp_path / name, **options)
    assert np.array_equal(values_of(tmp_path / name), expected)


@pytest.mark.parametrize(
    "content",
    [
        b"P2\r\n# made by hand\r\n2 2\r\n1000\r\n0 250\r\n500\t1000",
        b"P5 2 2 1000\n" + np.array([0, 250, 500, 1000], ">u2").tobytes(),
    ],
)
def test_a_pgm_is_scaled_by_its_own_white(tmp_path, content):
    (tmp_path / "in.pgm").write_bytes(content)
    assert values_of(tmp_path / "in.pgm", ranks=3).tolist() == [[0, 0.25], [0.5, 1]]


def cut_short(content):
    return content[: len(content) * 9 // 10]


def with_a_changed_byte(content):
    return content[:300] + bytes([content[300] ^ 1]) + content[301:]


@pytest.mark.parametrize(
    ("name", "damage", "cause", "ranks"),
    [
        ("in.png", cut_short, "the file ends early", 3),
        ("in.png", with_a_changed_byte, "the PNG is damaged", 1),
        ("in.pgm", cut_short, "the file ends early", 2),
        ("in.pgm", lambda content: content.replace(b"255", b"200", 1), "largest value, 200", 1),
        ("in.pgm", lambda _: b"P2 2 2 9 1 2 x 4", "row 1 of 2, column 0", 2),
        ("in.pgm", lambda _: b"P5 99999999 99999999 255 ", "the file ends early", 1),
        ("in.tif", cut_short, "the TIFF is damaged", 2),
        ("in.tif", lambda content: content[:4] + bytes(4) + content[8:], "it lists no image", 3),
        ("in.png", lambda _: b"", "is empty", 1),
        ("in.jpg", bytes, "PNG, PGM, PPM, TIFF", 1),
    ],
)
def test_a_damaged_picture_is_refused(tmp_path, name, damage, cause, ranks):
    path = tmp_path / name
    Image.fromarray(GREY).save(path)
    path.write_bytes(damage(path.read_bytes()))
    message = run("image", "denoise", path, "-o", tmp_path / "out.png", ranks=ranks).error()
    assert str(path) in message
    assert cause in message
    assert list(tmp_path.iterdir()) == [path]


BLOCKS = RANDOM.integers(256, size=(3, 16, 16), dtype=np.uint8)
STRIPS = [(273, 3, 8), (278, 1, 16), (279, 3, 20)]
ONE_STRIP = [(273, 1, 32), (279, 1, 768)]
TILES = [(322, 1, 16), (323, 1, 16), (324, 3, 8), (325, 3, 20)]


def tiff_of_blocks(layout, rows, columns):
    """It holds BLOCKS whatever size it declares, with offsets at byte 8 and lengths at 20."""
    tags = [(256, 1, columns), (257, 1, rows), (258, 1, 8), (262, 1, 1), *layout]
    header = struct.pack("<4s7I", b"II*\0", 800, 32, 288, 544, 256, 256, 256)
    entries = b"".join(struct.pack("<2H2I", tag, 4, count, value) for tag, count, value in tags)
    return header + BLOCKS.tobytes() + struct.pack("<H", len(tags)) + entries + bytes(4)


@pytest.mark.parametrize(
    ("layout", "pixels"),
    [
        (STRIPS, np.vstack(BLOCKS)[:40]),
        (ONE_STRIP, np.vstack(BLOCKS)),
        (TILES, np.hstack(BLOCKS)[:9, :40]),
    ],
)
def test_a_tiff_is_read_block_by_block(tmp_path, layout, pixels):
    (tmp_path / "in.tif").write_bytes(tiff_of_blocks(layout, *pixels.shape))
    assert np.array_equal(values_of(tmp_path / "in.tif", ranks=2), pixels / 255)


@pytest.mark.parametrize(
    ("layout", "size", "row", "ranks"),
    [
        (STRIPS, (49, 16), 48, 3),
        (STRIPS, (48, 17), 0, 2),
        (ONE_STRIP, (49, 16), 0, 1),
        (TILES, (17, 48), 16, 1),
    ],
)
def test_a_tiff_that_declares_more_than_it_holds_is_refused(tmp_path, layout, size, row, ranks):
    path = tmp_path / "in.tif"
    path.write_bytes(tiff_of_blocks(layout, *size))
    message = run("image", "denoise", path, "-o", tmp_path / "out.png", ranks=ranks).error()
    assert not lacking(message, path, f"row {row} ", "fewer pixels")


@pytest.mark.parametrize(
    ("output", "cause"), [("in.png", "input"), ("out.jpg", "must end in"), ("out.pgm", "colours")]
)
def test_an_output_that_would_lose_something_is_refused(tmp_path, output, cause):
    Image.fromarray(COLOUR).save(tmp_path / "in.png")
    assert cause in run("image", "denoise", tmp_path / "in.png", "-o", tmp_path / output).error()


def test_a_picture_to_start_from_is_kept(tmp_path):
    for name in ("in.png", "guess.png"):
        Image.fromarray(GREY).save(tmp_path / name)
    flags = ["--warm-start", tmp_path / "guess.png", "-o", tmp_path / "guess.png"]
    assert "input" in run("image", "denoise", tmp_path / "in.png", *flags).error()
