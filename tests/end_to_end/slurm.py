"""A private Slurm of one node on loopback, which shares nothing with one that is installed."""

import ipaddress
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from program import MPI_ENVIRONMENT, PROGRAM, SLOWNESS

PATIENCE = 120 * SLOWNESS  # Seconds that any one wait may take.
HOST = socket.gethostname().split(".")[0]
CPUS = 2
ENDED = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL"}

CONFIGURATION = """\
ClusterName=cleave-test
SlurmUser=root
SlurmctldHost={host}({address})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
TmpFS={home}
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
KillWait=2
NodeName={host} NodeAddr={address} CPUs={cpus}
PartitionName=main Nodes={host} Default=YES
PartitionName=other Nodes={host}
"""


def obstacle() -> str | None:
    """Why no private Slurm can start here, if none can."""
    if os.geteuid() != 0:
        return "a private Slurm needs root"
    if not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
        return "needs the packages slurmctld, slurmd, slurm-client and munge"
    # The daemons listen either on every address or on that of the host's name.
    try:
        if ipaddress.ip_address(socket.gethostbyname(HOST)).is_loopback:
            return None
    except socket.gaierror:
        pass
    return f"the host name {HOST} does not stand for a loopback address"


@dataclass(frozen=True)
class Slurm:
    home: Path
    environment: dict[str, str]

    def call(
        self, *command: object, cwd: Path | None = None, env: Mapping[str, str] | None = None
    ) -> str:
        process = subprocess.run(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            cwd=cwd,
            env={**self.environment, **(env or {})},
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        assert process.returncode == 0, process
        return process.stdout.strip()

    def field(self, job: str, name: str) -> str:
        found = re.search(rf"\b{name}=(\S*)", self.call("scontrol", "show", "job", job))
        assert found, name
        return found[1]

    def wait_until(self, condition: Callable[[], bool], what: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                logs = [log.read_text()[-2000:] for log in self.home.glob("*.log")]
                raise TimeoutError("\n".join([f"waited in vain for {what}", *logs]))
            time.sleep(0.1)

    def exit_code(self, job: str) -> int:
        """Waits for the job to end. Death by a signal counts as in a shell."""
        self.wait_until(lambda: self.field(job, "JobState") in ENDED, f"the end of job {job}")
        code, signal = map(int, self.field(job, "ExitCode").split(":"))
        return 128 + signal if signal else code

    def release(self, job: str) -> None:
        """Spares a requeued job its two minutes' delay."""
        # The node refuses a credential from the second in which it revoked the job's last one.
        self.call("scontrol", "update", f"JobId={job}", "StartTime=now+1")

    def cancel_all(self) -> None:
        self.call("scancel", "--user=root")
        self.wait_until(lambda: not self.call("squeue", "--noheader"), "an empty queue")


@contextmanager
def daemon(slurm: Slurm, *command: str) -> Iterator[None]:
    with (slurm.home / f"{command[0]}.log").open("w") as log:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=slurm.environment
        )
    try:
        yield
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait(10)


def configure(home: Path) -> Slurm:
    address = socket.gethostbyname(HOST)
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        ports = {"controller_port": first.getsockname()[1], "node_port": second.getsockname()[1]}
    (home / "slurm.conf").write_text(
        CONFIGURATION.format(home=home, host=HOST, address=address, cpus=CPUS, **ports)
    )
    (home / "munge.key").touch(mode=0o600)
    (home / "munge.key").write_bytes(os.urandom(128))
    (home / "state").mkdir()
    (home / "spool").mkdir()

    # Neither an enclosing job nor CTest's settings for oversubscription may reach the jobs.
    foreign = ("SLURM", "SBATCH", "SRUN", "SQUEUE", "SCANCEL", "SINFO", "OMPI", "PMIX", "CLEAVE")
    inherited = {name: text for name, text in os.environ.items() if not name.startswith(foreign)}
    own = {
        "SLURM_CONF": str(home / "slurm.conf"),
        "CLEAVE_PROGRAM": str(Path(PROGRAM).resolve()),
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_mpi_yield_when_idle": "1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "lo",
    }
    return Slurm(home, inherited | MPI_ENVIRONMENT | own)


@contextmanager
def private_slurm() -> Iterator[Slurm]:
    with ExitStack() as stack:
        # munged wants a socket that all can reach, which pytest's directories are not.
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="cleave-slurm-")))
        home.chmod(0o755)
        slurm = configure(home)

        files = [f"--{name}-file={home}/munge.{name}" for name in ("key", "pid", "seed")]
        munge_socket = home / "munge.socket"
        stack.enter_context(daemon(slurm, "munged", "-F", f"--socket={munge_socket}", *files))
        slurm.wait_until(munge_socket.exists, "munged")
        stack.enter_context(daemon(slurm, "slurmctld", "-D"))
        stack.enter_context(daemon(slurm, "slurmd", "-D"))
        slurm.wait_until(lambda: slurm.call("sinfo", "-h", "-o", "%T") == "idle", "the node")
        stack.callback(slurm.cancel_all)
        yield slurm
