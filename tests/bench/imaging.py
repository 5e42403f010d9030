"""ROF denoising beside scikit-image and on two ranks, and what the other restorations take."""

import time
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from comparison import Comparison, print_comparisons
from harness import DATA, Vector, cleave, figure, print_table

KAPPA = 16


def photograph(side: int) -> Vector:
    """scikit-image's cameraman, tiled to this size."""
    from skimage import data

    tiles = side // 512
    return np.tile(np.array(data.camera(), float) / 255, (tiles, tiles))


def with_noise(image: Vector, deviation: float) -> Vector:
    noise = np.random.default_rng(0).normal(0, deviation, image.shape)
    return np.array(np.clip(image + noise, 0, 1))


def stored(name: str, **datasets: object) -> Path:
    DATA.mkdir(parents=True, exist_ok=True)
    with h5py.File(DATA / f"{name}.h5", "w") as file:
        file.update(datasets)
    return DATA / f"{name}.h5"


def rof_objective(y: Vector, noisy: Vector) -> float:
    across, down = np.diff(y, axis=1, append=y[:, -1:]), np.diff(y, axis=0, append=y[-1:])
    return float(KAPPA / 2 * np.sum((y - noisy) ** 2) + np.hypot(across, down).sum())


def rof_rows(side: int) -> Iterator[list[str]]:
    from skimage import restoration

    noisy = with_noise(photograph(side), 0.1)
    result = DATA / "result.h5"
    command = ["image", "denoise", stored("noisy", image=noisy), "--tol", 1e-5, "-o", result]

    def objective() -> float:
        with h5py.File(result) as file:
            return rof_objective(file["image"][:], noisy)

    comparison = Comparison(cleave(*command, "--kappa", KAPPA, repeats=3), objective())
    yield comparison.first_row(f"{side:,} x {side:,}")
    on_two = cleave(*command, "--kappa", KAPPA, ranks=2, repeats=3)
    yield comparison.row("Cleave, 2 ranks", on_two.seconds, objective())
    if side == 512:
        start = time.perf_counter()
        y = restoration.denoise_tv_chambolle(noisy, weight=1 / KAPPA, eps=0, max_num_iter=1000)
        seconds = time.perf_counter() - start
        yield comparison.row("scikit-image, 1,000 iterations", seconds, rof_objective(y, noisy))


def task_rows() -> Iterator[list[str]]:
    clean = photograph(512)
    draws = np.random.default_rng(1).random(clean.shape)
    noisy = stored("noisy", image=with_noise(clean, 0.1))
    speckled = stored("speckled", image=np.where(draws < 0.25, draws < 0.125, clean))
    torn = stored("torn", image=clean, mask=draws < 0.2)
    moved = sum(np.roll(clean, (k, k), (0, 1)) for k in range(-10, 11))
    blurred = stored("blurred", image=with_noise(np.array(moved) / 21, 0.01), psf=np.eye(21))
    squares = np.minimum(np.arange(512), 512 - np.arange(512)) ** 2
    keys = draws * np.add.outer(squares, squares)
    scan = stored(
        "scan", fourier=np.fft.fft2(clean, norm="ortho"), mask=keys <= np.quantile(keys, 0.25)
    )
    tasks: dict[str, list[object]] = {
        "denoise": ["denoise", noisy],
        "denoise, l1": ["denoise", speckled, "--fidelity", "l1"],
        "denoise, l2": ["denoise", noisy, "--fidelity", "l2"],
        "inpaint, 80% missing": ["inpaint", torn, "--mask", torn],
        "deblur, a motion of 30 pixels": ["deblur", blurred, "--psf", blurred],
        "reconstruct from 25%": ["reconstruct", scan],
    }
    for name, arguments in tasks.items():
        command = ["image", *arguments, "-o", DATA / "result.h5", "--tol"]
        runs = [cleave(*command, tolerance) for tolerance in (1e-4, 1e-6)]
        yield [name, *(f"{figure(run.seconds)} s, {run.answer['iterations']:,}" for run in runs)]


def run() -> None:
    print_comparisons("ROF denoising to 1e-5", (row for n in (512, 4096) for row in rof_rows(n)))
    print_table("512 x 512: seconds and iterations", ["task", "to 1e-4", "to 1e-6"], task_rows())
