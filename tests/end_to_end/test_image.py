"""Restorations, judged by a dense ADMM and by algebra."""

import h5py
import numpy as np
import pytest
from scipy import ndimage

from program import run, succeed

SHAPE = (7, 6)
KERNEL = np.array([[1.0, 4, 0], [2, 3, 1]])


def store(path, **datasets):
    with h5py.File(path, "w") as file:
        file.update(datasets)
    return path


def stored_image(path):
    with h5py.File(path) as file:
        return file["image"][:]


def matrix_of(linear_map):
    return np.array([linear_map(unit.reshape(SHAPE)).ravel() for unit in np.eye(np.prod(SHAPE))]).T


def differences(y):
    return np.array([np.diff(y, axis=1, append=y[:, -1:]), np.diff(y, axis=0, append=y[-1:])])


def variation(y):
    return np.linalg.norm(differences(y), axis=0).sum()


def shrunk(vectors, amount):
    return vectors * (1 - amount / np.maximum(np.linalg.norm(vectors, axis=0), amount))


COSTS = {
    "squared": (lambda r: r @ r / 2, lambda r, step: r / (1 + step)),
    "l1": (lambda r: abs(r).sum(), lambda r, step: shrunk(r[None], step)[0]),
    "l2": (np.linalg.norm, shrunk),
    "exact": (lambda r: 0, lambda r, step: 0 * r),
}


def objective(y, k, c, fidelity, kappa):
    return kappa * COSTS[fidelity][0](k @ y.ravel() - c) + variation(y)


def least_objective(k, c, fidelity, kappa, rho=5):
    """By ADMM on x = D y and r = K y - c."""
    d = matrix_of(differences)
    a, shift = np.vstack([d, k]), np.r_[np.zeros(len(d)), c]
    inverse = np.linalg.pinv(a)
    z = u = np.zeros(len(a))
    for _ in range(8000):
        y = inverse @ (z + shift - u)
        v = a @ y - shift + u
        x = shrunk(v[: len(d)].reshape(2, -1), 1 / rho)
        z = np.concatenate([x.ravel(), COSTS[fidelity][1](v[len(d) :], kappa / rho)])
        u = v - z
    return objective(y.reshape(SHAPE), k, c, fidelity, kappa)


def make_problem(task, folder):
    """The command's arguments, K and c."""
    random = np.random.default_rng(0)
    image, mask = random.random(SHAPE), random.random(SHAPE) < 0.4
    mask[0, 0] = True
    path = folder / "data.h5"
    if task == "denoise":
        return [store(path, image=image)], matrix_of(np.copy), image.ravel()
    if task == "inpaint":
        store(path, image=np.where(mask, image, np.nan), mask=mask)
        return [path, "--mask", path], matrix_of(lambda y: y[mask]), image[mask]
    if task == "deblur":
        k = matrix_of(lambda y: ndimage.convolve(y, KERNEL / KERNEL.sum(), mode="wrap"))
        return [store(path, image=image, psf=KERNEL), "--psf", path], k, image.ravel()
    k = matrix_of(lambda y: np.fft.fft2(y, norm="ortho")[mask].view(float))
    store(path, fourier=np.fft.fft2(image, norm="ortho"), mask=mask)
    return [path], k, k @ image.ravel()


@pytest.mark.parametrize(
    ("task", "fidelity", "kappa", "ranks"),
    [
        ("denoise", "squared", 8, 1),
        ("denoise", "l1", 1.3, 2),
        ("denoise", "l2", 9, 1),
        ("inpaint", "squared", 8, 1),
        ("inpaint", "l1", 2.5, 1),
        ("inpaint", "l2", 9, 3),
        ("deblur", "squared", 90, 2),
        ("reconstruct", "squared", 30, 1),
        ("reconstruct", "exact", 1, 3),
    ],
)
def test_the_objective_and_its_bound_are_true(tmp_path, task, fidelity, kappa, ranks):
    arguments, k, c = make_problem(task, tmp_path)
    if fidelity != "exact":
        arguments += ["--fidelity", fidelity, "--kappa", kappa]
    arguments += ["--json", "-o", tmp_path / "result.h5"]
    optimum = least_objective(k, c, fidelity, kappa)

    early = run("image", task, *arguments, "--max-iter", 20).answer()
    assert early["objective"] * (1 - early["gap"]) <= optimum <= early["objective"]

    answer = succeed("image", task, *arguments, ranks=ranks).answer()
    y = stored_image(tmp_path / "result.h5")
    assert answer["objective"] == pytest.approx(optimum, rel=1.1e-6)
    assert answer["objective"] == pytest.approx(objective(y, k, c, fidelity, kappa), rel=1e-12)
    assert fidelity != "exact" or k @ y.ravel() == pytest.approx(c, abs=1e-12)


def test_colour_is_restored_channel_by_channel(tmp_path):
    colour = np.random.default_rng(1).random((*SHAPE, 3))
    flags = ["--fidelity", "l2", "--kappa", 9, "--json"]
    answer = succeed("image", "denoise", store(tmp_path / "in.h5", image=colour), *flags).answer()
    optima = [
        least_objective(matrix_of(np.copy), colour[..., k].ravel(), "l2", 9) for k in range(3)
    ]
    assert answer["objective"] == pytest.approx(sum(optima), rel=1.1e-6)


def test_a_result_shows_again_and_starts_another_run(tmp_path):
    (path,), _, c = make_problem("denoise", tmp_path)
    result = tmp_path / "result.h5"
    first = succeed("image", "denoise", path, "--reference", path, "-o", result, "--json", ranks=2)
    error = np.mean((stored_image(result).ravel() - c) ** 2)
    assert first.answer()["psnr"] == pytest.approx(-10 * np.log10(error))
    assert succeed("show", result, "--json").stdout == first.stdout
    again = succeed("image", "denoise", path, "--warm-start", result, "--tol", 1e-4, "--json")
    assert again.answer()["iterations"] == 0


@pytest.mark.parametrize(("task", "stop"), [("inpaint", 293), ("deblur", 37)])
def test_a_run_resumes_on_other_ranks(tmp_path, task, stop):
    arguments, _, _ = make_problem(task, tmp_path)
    command = ["image", task, *arguments, "--tol", 1e-15, "--json"]
    whole = run(*command, "--max-iter", stop + 70, "-o", tmp_path / "whole.h5")
    command += ["--checkpoint", tmp_path / "state.h5", "--resume"]
    assert run(*command, "--max-iter", stop, ranks=3).code == 3
    resumed = run(*command, "--max-iter", stop + 70, "-o", tmp_path / "resumed.h5")
    assert f"Resuming after iteration {stop}" in resumed.stderr
    assert resumed.answer()["gap"] == pytest.approx(whole.answer()["gap"], abs=1e-12)
    assert stored_image(tmp_path / "resumed.h5") == pytest.approx(
        stored_image(tmp_path / "whole.h5")
    )


@pytest.mark.parametrize(
    ("task", "flag", "part", "cause", "ranks"),
    [
        ("inpaint", "--mask", np.ones((6, 7)), "6 rows and 7 columns", 3),
        ("inpaint", "--mask", np.zeros(SHAPE), "nothing is known", 1),
        ("deblur", "--psf", np.ones((3, 9)), "7 and 6", 2),
        ("deblur", "--psf", np.array([[1.0, -1]]), "sums to 0", 1),
        ("denoise", "--reference", np.ones((7, 5)), "7 rows and 5 columns", 1),
    ],
)
def test_a_part_that_does_not_fit_is_named(tmp_path, task, flag, part, cause, ranks):
    image = store(tmp_path / "in.h5", image=np.ones(SHAPE))
    out = tmp_path / "out.png"
    out.write_text("kept")
    other = store(tmp_path / "part.h5", image=part)
    message = run("image", task, image, flag, other, "-o", out, ranks=ranks).error()
    assert str(other) in message
    assert cause in message
    assert out.read_text() == "kept"


def test_a_centred_spectrum_does_not_pass_unnoticed(tmp_path):
    spectrum = np.fft.fftshift(np.fft.fft2(np.random.default_rng(2).random((7, 7)), norm="ortho"))
    path = store(tmp_path / "in.h5", fourier=spectrum, mask=np.ones((7, 7)))
    assert "Put frequency 0 first" in run("image", "reconstruct", path).error()
    store(path, fourier=spectrum, mask=np.pad(np.ones((3, 3)), 2))
    assert "lacks frequency 0" in succeed("image", "reconstruct", path, "--kappa", 9).stderr
