"""The scripts of cluster/, submitted to a private Slurm."""

import json
import shutil

import h5py
import numpy as np
import pandas as pd
import pytest

from program import ENGEL, ROOT, succeed
from slurm import obstacle, private_slurm

pytestmark = pytest.mark.skipif(obstacle() is not None, reason=str(obstacle()))

ODD = 'a b\'s "c" $(touch made) `touch made`; *%j é'
TABLE = pd.read_csv(ENGEL)
INCOME, FOOD = TABLE[["income"]].to_numpy(), TABLE.foodexp.to_numpy()
FIT_ENGEL = [ENGEL, "--target", "foodexp"]


@pytest.fixture(scope="module")
def slurm():
    with private_slurm() as slurm:
        yield slurm


@pytest.fixture
def cluster(tmp_path):
    """A copy of the scripts, with a site file for the private Slurm."""
    copy = shutil.copytree(ROOT / "cluster", tmp_path / "the user's cluster")
    (copy / "site.sh").write_text(
        'launcher=$CLEAVE_LAUNCHER launcher_flags=() program=("$CLEAVE_PROGRAM") max_restarts=1\n'
        "export SBATCH_PARTITION=other\n"
    )
    return copy


@pytest.fixture
def submit(slurm, cluster, tmp_path):
    """Submits a script from tmp_path, and returns the number of the job."""

    def submit(script, *arguments, launcher="srun", options=("--ntasks=2",), sbatch="sbatch"):
        command = [sbatch, "--parsable", *options, cluster / script, *arguments]
        return slurm.call(*command, cwd=tmp_path, env={"CLEAVE_LAUNCHER": launcher})

    yield submit
    slurm.cancel_all()


@pytest.fixture
def finish(slurm, tmp_path):
    """Waits for a job to end with an exit code, and returns its log."""

    def finish(job, code=0):
        actual = slurm.exit_code(job)
        log = (tmp_path / f"cleave-{job}.out").read_text()
        assert actual == code, log
        return log

    return finish


def summary(path):
    with h5py.File(path) as file:
        return dict(file.attrs)


@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_lad_fit_takes_odd_names_as_text(submit, finish, tmp_path, optimum, launcher):
    TABLE.rename(columns={"foodexp": ODD}).to_csv(tmp_path / f"{ODD}.csv", index=False)
    arguments = [f"{ODD}.csv", "--target", ODD, "-o", f"{ODD}.h5"]
    job = submit("fit-lad.sbatch", *arguments, launcher=launcher)
    finish(job)

    result = summary(tmp_path / f"{ODD}.h5")
    assert (result["objective"], result["ranks"]) == (pytest.approx(optimum(INCOME, FOOD)), 2)
    files = {path.name for path in tmp_path.iterdir() if path.is_file()}
    assert files == {f"{ODD}.csv", f"{ODD}.h5", f"cleave-{job}.out"}


def test_a_consensus_fit_over_shards(submit, finish, tmp_path):
    random = np.random.default_rng(1)
    rows = random.normal(size=(90, 4))
    shards = [tmp_path / f"shard {number}.csv" for number in range(3)]
    for shard, part in zip(shards, np.split(rows, 3), strict=True):
        np.savetxt(shard, part, delimiter=",", header="a,b,c,y", comments="")
    flags = ["--target", "y", "--loss", "squared", "--l2", 2, "--no-intercept", "--tol", 1e-10]
    job = submit("fit-consensus.sbatch", *shards, *flags, "--json", launcher="mpirun")

    (answer,) = (json.loads(line) for line in finish(job).splitlines() if line.startswith("{"))
    x, y = rows[:, :3], rows[:, 3]
    ridge = np.linalg.solve(x.T @ x + 2 * np.eye(3), x.T @ y)
    assert (answer["split"], answer["ranks"]) == ("consensus", 2)
    assert list(answer["coefficients"].values()) == pytest.approx(ridge, abs=1e-5)


def test_a_problem_file_by_a_copied_script_and_submit_sh(slurm, cluster, submit, finish, tmp_path):
    random = np.random.default_rng(2)
    a, c = random.normal(size=(5, 12)), random.normal(size=5)
    with h5py.File(tmp_path / "least norm.h5", "w") as file:
        file.attrs.update({"format": "cleave-problem", "version": 1})
        file.update({"c": c, "blocks/x/A": a})
        file["blocks/x"].attrs["function"] = "squared"
    script = shutil.copy(cluster / "solve.sbatch", tmp_path)
    job = submit(script, "least norm.h5", "--tol", 1e-9, sbatch=cluster / "submit.sh")
    finish(job)

    assert slurm.field(job, "Partition") == "other"
    with h5py.File(tmp_path / f"cleave-{job}.h5") as file:
        assert file["blocks/x"][:] == pytest.approx(np.linalg.pinv(a) @ c, abs=1e-6)


@pytest.mark.parametrize(("name", "values"), [("tau", [0.25, 0.9]), ("l1", [1e3, 5e4])])
def test_an_array_fits_one_value_a_task(submit, finish, tmp_path, optimum, name, values):
    arguments = [f"--{name}", ",".join(map(str, values)), *FIT_ENGEL]
    job = submit("array.sbatch", *arguments, options=["--array=0-1"])
    for task, value in enumerate(values):
        finish(f"{job}_{task}")
        objective = summary(tmp_path / f"cleave-{job}_{task}.h5")["objective"]
        assert objective == pytest.approx(optimum(INCOME, FOOD, **{name: value}))


def test_a_scaling_study_with_the_site_file_as_shipped(submit, finish, tmp_path, optimum):
    job = submit(ROOT / "cluster/scaling.sbatch", *FIT_ENGEL)
    finish(job)

    table = pd.read_csv(tmp_path / f"cleave-{job}.tsv", sep="\t")
    assert list(table.ranks) == [1, 2]
    for row in table.itertuples():
        answer = json.loads((tmp_path / f"cleave-{job}.ranks{row.ranks}.json").read_text())
        assert answer["objective"] == pytest.approx(optimum(INCOME, FOOD))
        assert row.iterations == answer["iterations"]
        assert row.seconds == pytest.approx(answer["seconds"]["solve"], rel=1e-3)


def test_bad_arguments_fail_the_job_with_the_reason(slurm, submit, finish):
    cases = {
        "absent.csv": ["fit-lad.sbatch", "absent.csv"],
        "--ntasks=64": ["scaling.sbatch", "--ranks", "1,64", *FIT_ENGEL],
    }
    jobs = {reason: submit(*case, options=[]) for reason, case in cases.items()}
    array = submit("array.sbatch", "--l1", "1,2", *FIT_ENGEL, options=["--array=2"])
    for reason, job in (jobs | {"--array=0-1": f"{array}_2"}).items():
        assert reason in finish(job, code=2)
        assert slurm.field(job, "Restarts") == "0"


@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_warned_job_requeues_and_resumes(slurm, submit, finish, tmp_path, optimum, launcher):
    data = tmp_path / "data.h5"
    succeed("generate", "lad", "--rows", 4000, "--columns", 100, "-o", data)
    flags = ["--polish", "off", "--tol", 1e-9, "--checkpoint-every", 0.1]
    job = submit("fit-lad.sbatch", data, *flags, launcher=launcher)
    checkpoint, result = tmp_path / f"cleave-{job}.checkpoint.h5", tmp_path / f"cleave-{job}.h5"

    slurm.wait_until(checkpoint.exists, "the first checkpoint")
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    slurm.wait_until(
        lambda: slurm.field(job, "JobState") not in ("RUNNING", "COMPLETING"), "a stop"
    )
    assert slurm.field(job, "JobState") == "PENDING", (tmp_path / f"cleave-{job}.out").read_text()
    interrupted = summary(result)
    assert interrupted["status"] == b"interrupted"

    slurm.release(job)
    assert finish(job).count("Resuming") == 1
    with h5py.File(data) as file:
        expected = optimum(file["X"][:], file["y"][:])
    assert summary(result)["objective"] == pytest.approx(expected, rel=1e-7)
    assert summary(result)["iterations"] > interrupted["iterations"]
    assert not checkpoint.exists()
