"""Wherever in a file the disk runs out, the job ends at once and leaves the earlier files whole."""

import os
import subprocess

import pytest

from program import run, succeed

PAGE = 4096


@pytest.fixture
def disk(tmp_path):
    """A file system of 1 MiB, in memory."""
    path = tmp_path / "disk"
    path.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "none", path]
    if subprocess.run(mount, capture_output=True, check=False).returncode != 0:
        pytest.skip("mounting a small file system needs root")
    yield path
    subprocess.run(["umount", "--lazy", path], check=True)


def leave_free(disk, pages):
    padding = disk / "padding"
    padding.write_bytes(b"")
    padding.write_bytes(bytes((os.statvfs(disk).f_bavail - pages) * PAGE))


@pytest.mark.parametrize("ranks", [1, 2, 3])
@pytest.mark.parametrize("flags", [["--resume", "--checkpoint"], ["-o"]])
def test_a_full_disk_ends_the_job(tmp_path, disk, flags, ranks):
    succeed("generate", "lad", "--rows", 4000, "--columns", 3, "-o", tmp_path / "data.h5")
    stored = disk / "stored.h5"
    fit = ["fit", tmp_path / "data.h5", "--polish", "off", "--tol", 1e-12, *flags, stored]
    assert run(*fit, "--max-iter", 3, ranks=ranks).code == 3
    before = stored.read_bytes()

    pages = len(before) // PAGE
    for free in (0, pages // 3, pages - 1):
        leave_free(disk, free)
        failed = run(*fit, "--max-iter", 9, ranks=ranks, seconds=20)
        assert "stored.h5 is unchanged" in failed.error(code=1)
        assert stored.read_bytes() == before
        assert not list(disk.glob("*.part"))
